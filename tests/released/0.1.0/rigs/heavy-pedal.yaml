# Each head has a pedal that only a wheel can press, so a boot on the light ones does nothing.
version: 1
name: heavy-pedal

inputs:
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ex: {line: 23, debounce: 2ms}
  ey: {line: 24, debounce: 2ms}
  wh: {line: 20, debounce: 2ms}
  eh: {line: 21, debounce: 2ms}
  key: {line: 22, active: low}

heads:
  west: {pedals: [wx, wy], heavy: wh}
  east: {pedals: [ex, ey], heavy: eh}

sections:
  block: {in: [west], out: [east], reset: {key: key}}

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
    # Each spans its pair.
    wh: {at: 49.9m, length: 0.5m, bounce: 1ms}
    eh: {at: 149.9m, length: 0.5m, bounce: 1ms}
  timetable:
    - {at: 2s, press: key}
    - {at: 3s, every: 30s, run: {train: en1991-d9, speed: 80km/h}}
