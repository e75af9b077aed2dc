# Two channels: the section is clear only when the count and the patent's mechanical counter agree.
version: 1
name: commutator

board: {port: /dev/treadle-board, steps_per_tooth: 4, step_rate: 1000}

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
  block: {in: [west], out: [east], reset: {key: key}, commutator: true}

outputs:
  line_clear: {line: 5, active: low, when: block.clear}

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
