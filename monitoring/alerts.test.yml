# Each test has one bench for each way to fire or stay quiet, named for what happens to it.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a daemon stays down
    interval: 1m
    input_series:
      - series: up{instance="dead", job="treadle"}
        values: 1 0 0 0 1
      - series: up{instance="restarted", job="treadle"}
        values: 1 1 1 0 1
      - series: up{instance="other-job", job="node"}
        values: 0x4
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleDown, exp_alerts: [] }
      - eval_time: 3m
        alertname: TreadleDown
        exp_alerts:
          - exp_labels: { severity: critical, instance: dead, job: treadle }
            exp_annotations:
              summary: dead does not answer.
              cure: Read `systemctl status treadle`. If it runs, check the network and `--listen`.
      - { eval_time: 4m, alertname: TreadleDown, exp_alerts: [] }

  - name: the safe state lasts
    interval: 1m
    input_series:
      - series: treadle_safe_state{instance="stopped"}
        values: 0 1 1 1 0
      - series: treadle_trial_running{instance="stopped"}
        values: 0x9
      - series: treadle_safe_state{instance="brief"}
        values: 0 0 0 1 0
      - series: treadle_safe_state{instance="on-trial"}
        values: 1x4
      - series: treadle_trial_running{instance="on-trial"}
        values: 1x9
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleSafeState, exp_alerts: [] }
      - eval_time: 3m
        alertname: TreadleSafeState
        exp_alerts:
          - exp_labels: { severity: critical, instance: stopped }
            exp_annotations:
              summary: stopped holds every output off.
              cure: >-
                `treadle status` says why. Remove the cause, then `treadle ctl acknowledge`, or
                `treadle ctl resume` after an emergency stop.
      - { eval_time: 4m, alertname: TreadleSafeState, exp_alerts: [] }

  - name: a section stays disturbed
    interval: 1m
    input_series:
      - series: treadle_section_state{instance="miscounted", section="block", state="disturbed"}
        values: 0 1 1 1 0
      - series: treadle_trial_running{instance="miscounted"}
        values: 0x9
      - series: treadle_section_state{instance="brief", section="block", state="disturbed"}
        values: 0 0 0 1 0
      - series: treadle_section_state{instance="on-trial", section="block", state="disturbed"}
        values: 1x4
      - series: treadle_trial_running{instance="on-trial"}
        values: 1x9
      - series: treadle_section_state{instance="busy", section="block", state="occupied"}
        values: 1x4
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleSectionDisturbed, exp_alerts: [] }
      - eval_time: 3m
        alertname: TreadleSectionDisturbed
        exp_alerts:
          - exp_labels:
              { severity: warning, instance: miscounted, section: block, state: disturbed }
            exp_annotations:
              summary: Section block on miscounted is disturbed.
              cure: >-
                `treadle status` says why. For a counted section, see that it is empty, then
                `treadle ctl reset block` and sweep it with a train. For a track circuit, mend its
                input.
      - { eval_time: 4m, alertname: TreadleSectionDisturbed, exp_alerts: [] }

  - name: a board stays offline
    interval: 1m
    input_series:
      - series: treadle_signal{instance="unplugged", signal="board.online"}
        values: 1 0 0 0 1
      - series: treadle_trial_running{instance="unplugged"}
        values: 0x9
      - series: treadle_signal{instance="brief", signal="board.online"}
        values: 1 1 1 0 1
      - series: treadle_signal{instance="on-trial", signal="board.online"}
        values: 0x4
      - series: treadle_trial_running{instance="on-trial"}
        values: 1x9
      - series: treadle_signal{instance="receiver-only", signal="board.online"}
        values: 1x4
      - series: treadle_signal{instance="no-board", signal="block.clear"}
        values: 0x4
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleBoardOffline, exp_alerts: [] }
      - eval_time: 3m
        alertname: TreadleBoardOffline
        exp_alerts:
          - exp_labels: { severity: critical, instance: unplugged, signal: board.online }
            exp_annotations:
              summary: The board on unplugged is offline.
              cure: >-
                Check its USB cable and power. `treadle doctor` checks the port and the firmware.
      - { eval_time: 4m, alertname: TreadleBoardOffline, exp_alerts: [] }

  - name: edges are lost
    interval: 1m
    input_series:
      - series: treadle_lost_events_total{instance="flooded", input="wx"}
        values: 0 0 3x20
      - series: treadle_lost_events_total{instance="restarted", input="wx"}
        values: 5 5 0x20
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleLostEvents, exp_alerts: [] }
      - eval_time: 2m
        alertname: TreadleLostEvents
        exp_alerts:
          - exp_labels: { severity: critical, instance: flooded, input: wx }
            exp_annotations:
              summary: Edges of wx on flooded were lost.
              cure: >-
                Look for a chattering contact, set `gpio.uapi: v2` for its longer queue, and check
                real-time priority with `treadle doctor`.
      - { eval_time: 18m, alertname: TreadleLostEvents, exp_alerts: [] }

  - name: the journal fails or falls behind
    interval: 1m
    input_series:
      - series: treadle_journal_failing{instance="full"}
        values: 0 0 1 0x20
      - series: treadle_journal_dropped_total{instance="full"}
        values: 0x22
      - series: treadle_journal_failing{instance="slow"}
        values: 0x22
      - series: treadle_journal_dropped_total{instance="slow"}
        values: 0 0 7x20
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleJournalFailing, exp_alerts: [] }
      - eval_time: 2m
        alertname: TreadleJournalFailing
        exp_alerts:
          - exp_labels: { severity: warning, instance: full }
            exp_annotations:
              summary: The journal on full is missing events.
              cure: >-
                Free some disk, or lower `--journal-limit`. Replace a slow or read-only SD card.
          - exp_labels: { severity: warning, instance: slow }
            exp_annotations:
              summary: The journal on slow is missing events.
              cure: >-
                Free some disk, or lower `--journal-limit`. Replace a slow or read-only SD card.
      - { eval_time: 18m, alertname: TreadleJournalFailing, exp_alerts: [] }

  - name: a trial fails, and later ones pass
    interval: 1m
    input_series:
      - series: treadle_trials_total{instance="failing", result="failed"}
        values: 0 0 1x20
      - series: treadle_trials_total{instance="failing", result="passed"}
        values: 0+1x22
      - series: treadle_trials_total{instance="passing", result="failed"}
        values: 0x22
      - series: treadle_trials_total{instance="passing", result="passed"}
        values: 0+1x22
    alert_rule_test:
      - { eval_time: 1m, alertname: TreadleTrialFailed, exp_alerts: [] }
      - eval_time: 10m
        alertname: TreadleTrialFailed
        exp_alerts:
          - exp_labels: { severity: warning, instance: failing, result: failed }
            exp_annotations:
              summary: A trial failed on failing.
              cure: The dashboard names it. Run it again with `--report DIR` for a timing diagram.
      - { eval_time: 18m, alertname: TreadleTrialFailed, exp_alerts: [] }

  - name: bounce grows after four hours
    interval: 10m
    input_series:
      - series: treadle_input_bounce_seconds_count{instance="worn", input="wx"}
        values: 0+100x36
      - series: treadle_input_bounce_seconds_sum{instance="worn", input="wx"}
        values: 0+0.1x23 2.4+0.4x12
      - series: treadle_input_bounce_seconds_count{instance="always-long", input="wx"}
        values: 0+100x36
      - series: treadle_input_bounce_seconds_sum{instance="always-long", input="wx"}
        values: 0+0.4x23 9.6+0.4x12
      - series: treadle_input_bounce_seconds_count{instance="still-tiny", input="wx"}
        values: 0+100x36
      - series: treadle_input_bounce_seconds_sum{instance="still-tiny", input="wx"}
        values: 0+0.01x23 0.24+0.05x12
      - series: treadle_input_bounce_seconds_count{instance="seldom-used", input="wx"}
        values: 0+1x36
      - series: treadle_input_bounce_seconds_sum{instance="seldom-used", input="wx"}
        values: 0+0.001x23 0.024+0.004x12
    alert_rule_test:
      - { eval_time: 4h, alertname: TreadleBounceGrowing, exp_alerts: [] }
      - eval_time: 5h
        alertname: TreadleBounceGrowing
        exp_alerts:
          - exp_labels: { severity: warning, instance: worn, input: wx }
            exp_annotations:
              summary: The bounce of wx on worn has doubled.
              cure: >-
                Clean or replace the contact. `treadle doctor` can measure it and suggest a
                debounce.

  - name: a relay slows after four hours
    interval: 10m
    input_series:
      - series: treadle_relay_travel_seconds_count{instance="sticky", relay="home", move="drop"}
        values: 0+10x36
      - series: treadle_relay_travel_seconds_sum{instance="sticky", relay="home", move="drop"}
        values: 0+0.1x23 2.4+0.3x12
      - series: treadle_relay_travel_seconds_count{instance="always-slow", relay="home", move="drop"}
        values: 0+10x36
      - series: treadle_relay_travel_seconds_sum{instance="always-slow", relay="home", move="drop"}
        values: 0+0.3x23 7.2+0.3x12
      - series: treadle_relay_travel_seconds_count{instance="seldom-used", relay="home", move="drop"}
        values: 0+1x36
      - series: treadle_relay_travel_seconds_sum{instance="seldom-used", relay="home", move="drop"}
        values: 0+0.01x23 0.24+0.03x12
    alert_rule_test:
      - { eval_time: 4h, alertname: TreadleRelaySlowing, exp_alerts: [] }
      - eval_time: 5h
        alertname: TreadleRelaySlowing
        exp_alerts:
          - exp_labels: { severity: warning, instance: sticky, relay: home, move: drop }
            exp_annotations:
              summary: Relay home on sticky is slow to drop.
              cure: Check the coil's supply. If that is sound, replace the relay before it welds.

  - name: a relay is overworked, across a restart
    interval: 1m
    input_series:
      - series: treadle_relay_operations_total{instance="chattering", relay="home", kind="output"}
        values: 0+1000x6 0+1000x6
      - series: treadle_relay_operations_total{instance="chattering", relay="stick", kind="relay"}
        values: 0+1000x13
      - series: treadle_info{instance="chattering", bench="real"}
        values: 1x13
      - series: treadle_relay_operations_total{instance="old-but-calm", relay="home", kind="output"}
        values: 50000+10x13
      - series: treadle_info{instance="old-but-calm", bench="real"}
        values: 1x13
      - series: treadle_relay_operations_total{instance="laptop", relay="home", kind="output"}
        values: 0+1000x13
      - series: treadle_info{instance="laptop", bench="simulated"}
        values: 1x13
    alert_rule_test:
      - { eval_time: 5m, alertname: TreadleRelayWear, exp_alerts: [] }
      - eval_time: 13m
        alertname: TreadleRelayWear
        exp_alerts:
          - exp_labels: { severity: warning, instance: chattering, relay: home, kind: output }
            exp_annotations:
              summary: Relay home on chattering worked over 10,000 times in a day.
              cure: >-
                Look for a condition that chatters. Replace the relay at its rated number of
                operations.
