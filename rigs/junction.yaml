# A double junction with a diamond, axle counters and a level crossing.
#
#   down  ── da ── j1 ── p1 ─────────── dm ───────────────►  down
#                      dp  ╲
#   up    ◄─ uw ─── p2 ───── ╳ ── j2 ── ua ────────────────  up
#                 uj  ╲     x  ╲
#                       ╲        ╲───── db ───────────────►  down_branch
#                         ╲─ road ── j3 ── ba ─────────────  up_branch
#
# After a start, every section is disturbed. The reset key gives caution. The signals then show on
# sight, and the first train over each route sweeps its sections.
#
# Simulated:  treadle run rigs/junction.yaml --sim --pace 5
version: 1
name: junction

inputs:
  d0x: &pedal {debounce: 2ms}
  d0y: *pedal
  d1x: *pedal
  d1y: *pedal
  d2x: *pedal
  d2y: *pedal
  d3x: *pedal
  d3y: *pedal
  u0x: *pedal
  u0y: *pedal
  u1x: *pedal
  u1y: *pedal
  u2x: *pedal
  u2y: *pedal
  u3x: *pedal
  u3y: *pedal
  u4x: *pedal
  u4y: *pedal
  b1x: *pedal
  b1y: *pedal
  b2x: *pedal
  b2y: *pedal
  b3x: *pedal
  b3y: *pedal
  c1x: *pedal
  c1y: *pedal
  c2x: *pedal
  c2y: *pedal
  first: *pedal
  second: *pedal
  exit: *pedal
  p1_n: &open {active: low}
  p1_r: *open
  p2_n: *open
  p2_r: *open
  barrier_down: *open
  reset_key: *open
  release_key: *open
  acknowledge_key: *open
  to_main_key: *open
  to_branch_key: *open
  from_main_key: *open
  from_branch_key: *open

# Forward is east at every head. So a section counts in at its west heads, whichever way its trains run.
heads:
  d0: {pedals: [d0x, d0y]}
  d1: {pedals: [d1x, d1y]}
  d2: {pedals: [d2x, d2y]}
  d3: {pedals: [d3x, d3y]}
  u0: {pedals: [u0x, u0y]}
  u1: {pedals: [u1x, u1y]}
  u2: {pedals: [u2x, u2y]}
  u3: {pedals: [u3x, u3y]}
  u4: {pedals: [u4x, u4y]}
  b1: {pedals: [b1x, b1y]}
  b2: {pedals: [b2x, b2y]}
  b3: {pedals: [b3x, b3y]}
  c1: {pedals: [c1x, c1y]}
  c2: {pedals: [c2x, c2y]}

sections:
  da: {in: [d0], out: [d1], reset: &reset {key: reset_key}}
  dp: {in: [d1], out: [d2, b1], reset: *reset}
  dm: {in: [d2], out: [d3], reset: *reset}
  db: {in: [b2], out: [b3], reset: *reset}
  # Both lines of the diamond are one section, so the routes over it conflict.
  x: {in: [b1, u2], out: [b2, u3], reset: *reset}
  ua: {in: [u3], out: [u4], reset: *reset}
  ba: {in: [c1], out: [c2], reset: *reset}
  uj: {in: [u1], out: [u2, c1], reset: *reset}
  uw: {in: [u0], out: [u1], reset: *reset}

points:
  p1: {normal: p1_n, reverse: p1_r, section: dp, acknowledge: acknowledge_key}
  p2: {normal: p2_n, reverse: p2_r, section: uj, acknowledge: acknowledge_key}

crossings:
  mill:
    warning_time: 25s
    max_speed: 80km/h
    min_speed: 20km/h
    max_acceleration: 0.5m/s2
    barrier: barrier_down
    keys: {release: release_key}
    approaches:
      on_branch: {first: first, second: second, exit: exit, measure: 20m, distance: 620m}

signals:
  j1: {approach_time: 60s}
  j2: {approach_time: 60s}
  # It protects the road, so it clears only while the barrier is down for a train.
  j3: {approach_time: 60s, when: mill.warning and barrier_down}

routes:
  to_main: {from: j1, to: down.east, sections: [dp, dm], points: {p1: normal}, approach: [da],
            request: to_main_key}
  to_branch: {from: j1, to: down_branch.east, sections: [dp, x, db], points: {p1: reverse},
              approach: [da], request: to_branch_key}
  # The flank points lead a train that passes j1 at stop away from the diamond.
  from_main: {from: j2, to: up.west, sections: [x, uj, uw], points: {p2: normal}, flank: {p1: normal},
              approach: [ua], request: from_main_key}
  from_branch: {from: j3, to: up.west, sections: [uj, uw], points: {p2: reverse}, approach: [ba],
                request: from_branch_key}

outputs:
  j1_go: {when: j1.proceed}
  j2_go: {when: j2.proceed}
  j3_go: {when: j3.proceed}
  j1_slow: {when: j1.on_sight}
  j2_slow: {when: j2.on_sight}
  j3_slow: {when: j3.on_sight}
  p1_to_n: {when: p1.drive_normal}
  p1_to_r: {when: p1.drive_reverse}
  p2_to_n: {when: p2.drive_normal}
  p2_to_r: {when: p2.drive_reverse}
  road_open: {when: not mill.warning}

layout:
  tracks:
    down: {from: 0m, to: 1500m}
    up: {from: 0m, to: 1500m}
    down_branch: {from: 600m, to: 1500m}
    up_branch: {from: 560m, to: 1500m}
  points:
    p1: {track: down, at: 600m, facing: east, branch: down_branch.west,
         drive_normal: p1_to_n, drive_reverse: p1_to_r, normal: p1_n, reverse: p1_r}
    p2: {track: up, at: 560m, facing: east, branch: up_branch.west,
         drive_normal: p2_to_n, drive_reverse: p2_to_r, normal: p2_n, reverse: p2_r}
  diamonds:
    x1: [{track: up, at: 670m}, {track: down_branch, at: 670m}]
  signals:
    j1: {track: down, at: 490m, heading: east, proceed: j1_go or j1_slow}
    j2: {track: up, at: 810m, heading: west, proceed: j2_go or j2_slow}
    j3: {track: up_branch, at: 810m, heading: west, proceed: j3_go or j3_slow}
  roads:
    mill: {track: up_branch, at: 770m, width: 8m, open: road_open, barrier: barrier_down}
  pedals:
    d0x: {track: down, at: 20m}
    d0y: {track: down, at: 20.1m}
    d1x: {track: down, at: 500m}
    d1y: {track: down, at: 500.1m}
    d2x: {track: down, at: 700m}
    d2y: {track: down, at: 700.1m}
    d3x: {track: down, at: 1480m}
    d3y: {track: down, at: 1480.1m}
    u0x: {track: up, at: 20m}
    u0y: {track: up, at: 20.1m}
    u1x: {track: up, at: 500m}
    u1y: {track: up, at: 500.1m}
    u2x: {track: up, at: 620m}
    u2y: {track: up, at: 620.1m}
    u3x: {track: up, at: 800m}
    u3y: {track: up, at: 800.1m}
    u4x: {track: up, at: 1480m}
    u4y: {track: up, at: 1480.1m}
    b1x: {track: down_branch, at: 630m}
    b1y: {track: down_branch, at: 630.1m}
    b2x: {track: down_branch, at: 800m}
    b2y: {track: down_branch, at: 800.1m}
    b3x: {track: down_branch, at: 1480m}
    b3y: {track: down_branch, at: 1480.1m}
    c1x: {track: up_branch, at: 800m}
    c1y: {track: up_branch, at: 800.1m}
    c2x: {track: up_branch, at: 1480m}
    c2y: {track: up_branch, at: 1480.1m}
    first: {track: up_branch, at: 1420m}
    second: {track: up_branch, at: 1400m}
    exit: {track: up_branch, at: 755m}
  trains:
    railcar: {axles: [0m, 2.5m, 16m, 18.5m]}
    goods: {axles: [0m, 3m, 9m, 14m, 20m, 25m, 31m, 36m]}
  timetable:
    - {at: 1s, press: reset_key}
    - {at: 2s, press: release_key}
    # Both trains on the main line, and then both on the branch.
    - {at: 20s, every: 6min, run: {train: railcar, track: down, speed: 60km/h}}
    - {at: 20s, every: 6min, run: {train: goods, track: up, heading: west, speed: 50km/h}}
    - {at: 61s, every: 6min, press: to_main_key}
    - {at: 62s, every: 6min, press: from_main_key}
    - {at: 200s, every: 6min, run: {train: goods, track: down, speed: 50km/h}}
    - {at: 200s, every: 6min, run: {train: railcar, track: up_branch, heading: west, speed: 60km/h}}
    - {at: 210s, every: 6min, press: to_branch_key}
    - {at: 211s, every: 6min, press: from_branch_key}
