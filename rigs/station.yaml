# The collision guard: a train that is routed onto an occupied track stops before it enters.
#
#                    ┌──────── t2 ────────┐
#   ── west_in ── p1 ┴──────── t1 ────────┴ p2 ── east_in ──
#
# The guard cannot part two trains that meet on the single line. So a train waits at its starting
# signal until the next station gives "line clear", which is its promise to send no train.
version: 1
name: station

inputs:
  # Normally closed, to ground: a broken wire reads as a train.
  on_west: {line: 17}
  on_east: {line: 27}
  on_t1: {line: 23}
  on_t2: {line: 24}
  two_west: {line: 4}
  two_east: {line: 22}
  # Normally open, to ground: a broken wire detects nothing.
  p1_normal: {line: 19, active: low}
  p1_reverse: {line: 26, active: low}
  p2_normal: {line: 20, active: low}
  p2_reverse: {line: 21, active: low}
  lever1: {line: 16, active: low}
  lever2: {line: 25, active: low}
  # The header has no more lines, so these are soft keys, for the panel or `treadle ctl`.
  key: {active: low}
  line_clear_west: {active: low}
  line_clear_east: {active: low}

# The key ends a fault of the points, and tries a throw again that did not finish.
points:
  p1: {request_reverse: lever1, normal: p1_normal, reverse: p1_reverse, acknowledge: key,
       lock: leaving_west or (near_west and not west_held)}
  p2: {request_reverse: lever2, normal: p2_normal, reverse: p2_reverse, acknowledge: key,
       lock: leaving_east or (near_east and not east_held)}

stations:
  orense:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {t1: on_t1, t2: on_t2}
    # The points' own contacts join the cables. The locks depend on the guard, so `p1.normal` here
    # would make a loop that is too large to prove.
    approaches:
      west_in: {presence: on_west, crowded: two_west, length: 300m, leads_to: {t1: p1_normal, t2: p1_reverse}}
      east_in: {presence: on_east, crowded: two_east, length: 300m, leads_to: {t1: p2_normal, t2: p2_reverse}}

relays:
  # A cable sees only a train's front, so the lock is kept for 20 s while its tail passes. That does
  # not protect a tail that stops on the points. It takes a section, as in points.yaml.
  near_west: {when: on_west, drop: 20s}
  near_east: {when: on_east, drop: 20s}
  # A train that has seen its starting signal at proceed needs this long to stop.
  leaving_west: {when: line_clear_west and (p1_normal or p1_reverse), drop: 30s}
  leaving_east: {when: line_clear_east and (p2_normal or p2_reverse), drop: 30s}
  # A train that has been braked for this long is at a stand.
  west_held: {when: west_in.brake, pick: 30s}
  east_held: {when: east_in.brake, pick: 30s}

outputs:
  # A train may run only while its cable's relay is up.
  run_west: {line: 5, active: low, when: not west_in.brake}
  run_east: {line: 6, active: low, when: not east_in.brake}
  run_t1: {line: 7, active: low, when: not t1.brake}
  run_t2: {line: 8, active: low, when: not t2.brake}
  p1_to_normal: {line: 9, when: p1.drive_normal}
  p1_to_reverse: {line: 10, when: p1.drive_reverse}
  p2_to_normal: {line: 11, when: p2.drive_normal}
  p2_to_reverse: {line: 12, when: p2.drive_reverse}
  start_west: {line: 13, when: line_clear_west and not on_west and (p1.normal or p1.reverse)}
  start_east: {line: 18, when: line_clear_east and not on_east and (p2.normal or p2.reverse)}

layout:
  tracks:
    main: {from: 0m, to: 1000m}
    loop: {from: 320m, to: 680m}
  points:
    p1: {at: 320m, branch: loop, drive_normal: p1_to_normal, drive_reverse: p1_to_reverse,
         normal: p1_normal, reverse: p1_reverse}
    p2: {at: 680m, branch: loop, drive_normal: p2_to_normal, drive_reverse: p2_to_reverse,
         normal: p2_normal, reverse: p2_reverse}
  # The points' own contacts choose the track whose signal clears.
  signals:
    t1_west: {at: 325m, heading: west, proceed: start_west and p1_normal}
    t2_west: {at: 325m, track: loop, heading: west, proceed: start_west and p1_reverse}
    t1_east: {at: 675m, heading: east, proceed: start_east and p2_normal}
    t2_east: {at: 675m, track: loop, heading: east, proceed: start_east and p2_reverse}
  cables:
    on_west: {from: 20m, to: 320m, run: run_west, crowded: two_west}
    on_t1: {from: 320m, to: 680m, run: run_t1}
    on_t2: {track: loop, run: run_t2}
    on_east: {from: 680m, to: 980m, run: run_east, crowded: two_east}
  trains:
    railcar: {axles: [0m, 2.5m, 16m, 18.5m]}
  timetable:
    # The second train is sent onto the first, is stopped, and is then let into the loop.
    - {at: 1s, every: 300s, run: {train: railcar, speed: 60km/h, stops: [{at: 600m, for: 170s}]}}
    - {at: 40s, every: 300s, run: {train: railcar, speed: 60km/h}}
    - {at: 70s, every: 300s, set: {input: lever2, to: true}}
    - {at: 75s, every: 300s, set: {input: lever1, to: true}}
    - {at: 85s, every: 300s, set: {input: line_clear_east, to: true}}
    - {at: 140s, every: 300s, set: {input: line_clear_east, to: false}}
    - {at: 180s, every: 300s, set: {input: lever1, to: false}}
    - {at: 180s, every: 300s, set: {input: lever2, to: false}}
    - {at: 200s, every: 300s, set: {input: line_clear_east, to: true}}
    - {at: 260s, every: 300s, set: {input: line_clear_east, to: false}}
