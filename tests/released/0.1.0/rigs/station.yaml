# The collision guard: a train that is routed onto an occupied track stops before it enters.
#
#                    ┌──────── t2 ────────┐
#   ── west_in ── p1 ┴──────── t1 ────────┴ p2 ── east_in ──
version: 1
name: station

inputs:
  # Normally closed, to ground: a broken wire reads as a train.
  on_west: {line: 17}
  on_east: {line: 27}
  on_t1: {line: 23}
  on_t2: {line: 24}
  two_west: {line: 14}
  two_east: {line: 15}
  # Normally open, to ground: a broken wire detects nothing.
  p1_normal: {line: 19, active: low}
  p1_reverse: {line: 26, active: low}
  p2_normal: {line: 20, active: low}
  p2_reverse: {line: 21, active: low}
  lever1: {line: 16, active: low}
  lever2: {line: 25, active: low}

# Free only while the approach has no train, or its train is being held. A cable sees only a train's
# front, so this does not lock them under its tail. That takes a section, as in points.yaml.
points:
  p1: {request_reverse: lever1, normal: p1_normal, reverse: p1_reverse, lock: on_west and not west_held}
  p2: {request_reverse: lever2, normal: p2_normal, reverse: p2_reverse, lock: on_east and not east_held}

stations:
  orense:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {t1: on_t1, t2: on_t2}
    approaches:
      west_in: {presence: on_west, crowded: two_west, length: 300m, leads_to: {t1: p1.normal, t2: p1.reverse}}
      east_in: {presence: on_east, crowded: two_east, length: 300m, leads_to: {t1: p2.normal, t2: p2.reverse}}

# A train that has been braked for this long is at a stand.
relays:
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

layout:
  tracks:
    main: {from: 0m, to: 1000m}
    loop: {from: 320m, to: 680m}
  points:
    p1: {at: 320m, branch: loop, drive_normal: p1_to_normal, drive_reverse: p1_to_reverse,
         normal: p1_normal, reverse: p1_reverse}
    p2: {at: 680m, branch: loop, drive_normal: p2_to_normal, drive_reverse: p2_to_reverse,
         normal: p2_normal, reverse: p2_reverse}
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
    - {at: 180s, every: 300s, set: {input: lever1, to: false}}
    - {at: 180s, every: 300s, set: {input: lever2, to: false}}
