# A level crossing that warns at least 30 s ahead of every train, even one that gains speed.
# A slow train therefore closes the road early. constant-warning.yaml shows the patent's own timing.
#
#          sk1  100 m  sk2          1500 m          road  sk3
#   A ──────┤───────────┤────────────────────────────╫─────┤────► B
version: 1
name: crossing

inputs:
  sk1: {line: 17, debounce: 2ms}
  sk2: {line: 27, debounce: 2ms}
  sk3: {line: 23, debounce: 2ms}
  # Normally open, to ground: a broken wire presses nothing and proves nothing.
  ta1: {line: 22, active: low}
  tl: {line: 24, active: low}
  ts: {line: 25, active: low}
  barrier_down: {line: 19, active: low}
  motor_turning: {line: 26, active: low}
  clutch_current: {line: 20, active: low}
  line_current: {line: 16, active: low}
  # A contact of station A's starting signal, closed at proceed.
  a_starts: {line: 21, active: low}

crossings:
  mill:
    warning_time: 30s
    max_speed: 120km/h
    min_speed: 20km/h
    # The best that any train on this line can do.
    max_acceleration: 1.3m/s2
    barrier: barrier_down
    # The patent watches the clutch (claim 6) and the motor (claim 7) apart.
    clutch_ok: clutch_current
    drive_ok: motor_turning
    line_ok: line_current
    keys: {release: tl, cancel: ts}
    approaches:
      from_a: {announce: ta1, starting_signal: a_starts,
               first: sk1, second: sk2, exit: sk3, measure: 100m, distance: 1500m}

relays:
  road_warned: {when: not road_open, pick: 30s}

outputs:
  # The lights and the barrier hang on this relay, so a power cut closes the road.
  road_open: {line: 5, active: low, when: not mill.warning}
  # The bell rings through the relay's normally closed contact.
  bell_quiet: {line: 6, active: low, when: not mill.bell}
  motor: {line: 7, active: low, when: mill.timing}
  clutch: {line: 8, active: low, when: mill.timing}
  # These lines rest low, so they drive their lamps through transistors, with a high level.
  station_lamp: {line: 10, when: from_a.line_proved}
  announced_lamp: {line: 9, when: from_a.announced}
  # A train that sets back starts the warning at sk3, and waits at this signal.
  set_back: {line: 4, active: low, when: road_warned}

layout:
  tracks:
    main: {from: 0m, to: 1800m}
  pedals:
    sk1: {at: 100m, bounce: 1ms}
    sk2: {at: 200m, bounce: 1ms}
    sk3: {at: 1715m, bounce: 1ms}
  signals:
    set_back: {at: 1710m, heading: west, proceed: set_back}
  roads:
    mill: {at: 1700m, width: 8m, open: road_open, barrier: barrier_down}
  circuits:
    motor_turning: {when: motor, pick: 200ms}
    clutch_current: {when: clutch}
    line_current: {when: true}
  timetable:
    # The rig starts with the warning on, and only the sealed key ends that.
    - {at: 1s, press: tl}
    - {at: 2s, every: 100s, press: ta1}
    - {at: 6s, every: 100s, press: {input: a_starts, for: 5s}}
    - {at: 3s, every: 200s, run: {train: hslm-a1, speed: 120km/h}}
    - {at: 103s, every: 200s, run: {train: en1991-d9, speed: 80km/h}}
