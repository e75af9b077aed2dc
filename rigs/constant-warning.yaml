# The patent's own timing: the road closes 30 s ahead of every train, fast or slow.
# This is safe only where no train gains speed after it is timed. crossing.yaml allows for one that does.
#
#          sk1  100 m  sk2          1500 m          road  sk3
#   A ──────┤───────────┤────────────────────────────╫─────┤────► B
version: 1
name: constant-warning

inputs:
  sk1: {line: 17, debounce: 2ms}
  sk2: {line: 27, debounce: 2ms}
  sk3: {line: 23, debounce: 2ms}
  tl: {line: 24, active: low}

crossings:
  mill:
    warning_time: 30s
    max_speed: 120km/h
    min_speed: 20km/h
    max_acceleration: 0m/s2
    keys: {release: tl}
    approaches:
      from_a: {first: sk1, second: sk2, exit: sk3, measure: 100m, distance: 1500m}

outputs:
  road_open: {line: 5, active: low, when: not mill.warning}

layout:
  tracks:
    main: {from: 0m, to: 1800m}
  pedals:
    sk1: {at: 100m, bounce: 1ms}
    sk2: {at: 200m, bounce: 1ms}
    sk3: {at: 1715m, bounce: 1ms}
  roads:
    mill: {at: 1700m, width: 8m, open: road_open}
  timetable:
    - {at: 1s, press: tl}
    - {at: 3s, every: 200s, run: {train: hslm-a1, speed: 120km/h}}
    - {at: 103s, every: 200s, run: {train: en1991-d9, speed: 80km/h}}
