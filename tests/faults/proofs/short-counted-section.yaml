version: 1
name: short-counted-section
inputs:
  h0x: {debounce: 2ms}
  h0y: {debounce: 2ms}
  h1x: {debounce: 2ms}
  h1y: {debounce: 2ms}
  h2x: {debounce: 2ms}
  h2y: {debounce: 2ms}
  h3x: {debounce: 2ms}
  h3y: {debounce: 2ms}
  h4x: {debounce: 2ms}
  h4y: {debounce: 2ms}
  h5x: {debounce: 2ms}
  h5y: {debounce: 2ms}
  p_n: {active: low}
  p_r: {active: low}
sections:
  a: {in: [h0], out: [h1]}
  tp: {in: [h1], out: [h2, h4]}
  b: {in: [h2], out: [h3]}
  c: {in: [h4], out: [h5]}
points: {p: {normal: p_n, reverse: p_r, section: tp}}
signals: {s: {approach_time: 60s}}
outputs:
  s_go: {when: s.proceed or s.on_sight}
  p_to_n: {when: p.drive_normal}
  p_to_r: {when: p.drive_reverse}
heads:
  h0: {pedals: [h0x, h0y]}
  h1: {pedals: [h1x, h1y]}
  h2: {pedals: [h2x, h2y]}
  h3: {pedals: [h3x, h3y]}
  h4: {pedals: [h4x, h4y]}
  h5: {pedals: [h5x, h5y]}
layout:
  tracks: {main: {from: 0m, to: 1000m}, br: {from: 505m, to: 1000m}}
  signals: {s: {track: main, at: 490m, heading: east, proceed: s_go}}
  points:
    p: {track: main, at: 505m, facing: east, branch: br.west, drive_normal: p_to_n, drive_reverse: p_to_r, normal: p_n, reverse: p_r}
  trains: {up: {axles: [0m, 2.5m, 16m, 18.5m]}, down: {axles: [0m, 2.5m, 16m, 18.5m]}}
  pedals:
    h0x: {track: main, at: 20m}
    h0y: {track: main, at: 20.1m}
    h1x: {track: main, at: 500m}
    h1y: {track: main, at: 500.1m}
    h2x: {track: main, at: 510m}
    h2y: {track: main, at: 510.1m}
    h3x: {track: main, at: 980m}
    h3y: {track: main, at: 980.1m}
    h4x: {track: br, at: 510m}
    h4y: {track: br, at: 510.1m}
    h5x: {track: br, at: 980m}
    h5y: {track: br, at: 980.1m}
routes:
  s-main_east: {from: s, to: main.east, sections: [tp, b], points: {p: normal}, approach: [a]}
  s-br_east: {from: s, to: br.east, sections: [tp, c], points: {p: reverse}, approach: [a]}
