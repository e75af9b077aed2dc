# The patent's automatic reset: 20 s after an axle was counted out, a count that is left is dropped.
# It trusts that the section is empty. `check` warns of that, and `verify` shows how it goes wrong.
version: 1
name: automatic-reset

inputs:
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ex: {line: 23, debounce: 2ms}
  ey: {line: 24, debounce: 2ms}
  key: {line: 22, active: low}

heads:
  west: {pedals: [wx, wy]}
  east: {pedals: [ex, ey]}

sections:
  block: {in: [west], out: [east], reset: {key: key, after: 20s, sweeps: 2}}

outputs:
  line_clear: {line: 5, active: low, when: block.clear}
  proceed_with_caution: {line: 6, active: low, when: block.caution}

layout:
  tracks:
    main: {from: 0m, to: 200m}
  pedals:
    wx: {at: 50m, bounce: 1ms}
    wy: {at: 50.1m, bounce: 1ms}
    ex: {at: 150m, bounce: 1ms}
    ey: {at: 150.1m, bounce: 1ms}
  timetable:
    - {at: 2s, press: key}
    - {at: 3s, every: 30s, run: {train: en1991-d9, speed: 80km/h}}
