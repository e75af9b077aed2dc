groups:
  - name: treadle
    rules:
      - alert: TreadleDown
        expr: up{job="treadle"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} does not answer.'
          cure: Read `systemctl status treadle`. If it runs, check the network and `--listen`.

      # Trials bring about the next three on purpose, and judge them for themselves.
      - alert: TreadleSafeState
        expr: treadle_safe_state == 1 unless on (instance) treadle_trial_running == 1
        for: 15s
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} holds every output off.'
          cure: >-
            `treadle status` says why. Remove the cause, then `treadle ctl acknowledge`, or
            `treadle ctl resume` after an emergency stop.

      - alert: TreadleSectionDisturbed
        expr: >-
          treadle_section_state{state="disturbed"} == 1
          unless on (instance) treadle_trial_running == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'Section {{ $labels.section }} on {{ $labels.instance }} is disturbed.'
          cure: >-
            `treadle status` says why. For a counted section, see that it is empty, then
            `treadle ctl reset {{ $labels.section }}` and sweep it with a train. For a track
            circuit, mend its input.

      - alert: TreadleBoardOffline
        expr: >-
          treadle_signal{signal="board.online"} == 0
          unless on (instance) treadle_trial_running == 1
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: 'The board on {{ $labels.instance }} is offline.'
          cure: Check its USB cable and power. `treadle doctor` checks the port and the firmware.

      - alert: TreadleLostEvents
        expr: increase(treadle_lost_events_total[15m]) > 0
        labels: { severity: critical }
        annotations:
          summary: 'Edges of {{ $labels.input }} on {{ $labels.instance }} were lost.'
          cure: >-
            Look for a chattering contact, set `gpio.uapi: v2` for its longer queue, and check
            real-time priority with `treadle doctor`.

      - alert: TreadleJournalFailing
        expr: treadle_journal_failing == 1 or increase(treadle_journal_dropped_total[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: 'The journal on {{ $labels.instance }} is missing events.'
          cure: Free some disk, or lower `--journal-limit`. Replace a slow or read-only SD card.

      # A trial's own series can first appear at 1, which is no increase. This one starts at 0.
      - alert: TreadleTrialFailed
        expr: increase(treadle_trials_total{result="failed"}[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: 'A trial failed on {{ $labels.instance }}.'
          cure: The dashboard names it. Run it again with `--report DIR` for a timing diagram.

  - name: treadle-wear
    interval: 2m
    rules:
      # A week of raw samples is too much for a Pi to read at each evaluation.
      - record: input:treadle_input_bounce_seconds_sum:increase1h
        expr: increase(treadle_input_bounce_seconds_sum[1h])
      - record: input:treadle_input_bounce_seconds_count:increase1h
        expr: increase(treadle_input_bounce_seconds_count[1h])
      - record: relay:treadle_relay_travel_seconds_sum:increase1h
        expr: increase(treadle_relay_travel_seconds_sum[1h])
      - record: relay:treadle_relay_travel_seconds_count:increase1h
        expr: increase(treadle_relay_travel_seconds_count[1h])

      # The floors keep a few odd changes, or twice almost nothing, from counting as a trend.
      - alert: TreadleBounceGrowing
        expr: |
          input:treadle_input_bounce_seconds_sum:increase1h
            / (input:treadle_input_bounce_seconds_count:increase1h >= 20)
          > 0.001
          > 2 * sum_over_time(input:treadle_input_bounce_seconds_sum:increase1h[7d] offset 1h)
            / sum_over_time(input:treadle_input_bounce_seconds_count:increase1h[7d] offset 1h)
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'The bounce of {{ $labels.input }} on {{ $labels.instance }} has doubled.'
          cure: Clean or replace the contact. `treadle doctor` can measure it and suggest a debounce.

      - alert: TreadleRelaySlowing
        expr: |
          relay:treadle_relay_travel_seconds_sum:increase1h
            / (relay:treadle_relay_travel_seconds_count:increase1h >= 10)
          > 1.5 * sum_over_time(relay:treadle_relay_travel_seconds_sum:increase1h[7d] offset 1h)
            / sum_over_time(relay:treadle_relay_travel_seconds_count:increase1h[7d] offset 1h)
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'Relay {{ $labels.relay }} on {{ $labels.instance }} is slow to {{ $labels.move }}.'
          cure: Check the coil's supply. If that is sound, replace the relay before it welds.

      # A rate, since the count starts again with the daemon. Only a real output has contacts.
      - alert: TreadleRelayWear
        expr: >-
          increase(treadle_relay_operations_total{kind="output"}[1d]) > 10000
          and on (instance) treadle_info{bench="real"}
        labels: { severity: warning }
        annotations:
          summary: 'Relay {{ $labels.relay }} on {{ $labels.instance }} worked over 10,000 times in a day.'
          cure: Look for a condition that chatters. Replace the relay at its rated number of operations.
