# All five systems on one railway: two stations, and a single line with a level crossing.
# It has more wires than a Pi has pins, so it is for the simulator:
#
#   treadle run rigs/line.yaml --sim
#
#        Alba                           mill                            Brea
#   ── alba2 ──┐                          ║                          ┌── brea2 ──
#   ── alba1 ──┴ pa ── sk1 sk2 ──── sk6 ──╫── sk3 ──── sk5 sk4 ── pb ┴── brea1 ──
#
# Eastbound trains run from alba2 to brea1, and westbound ones from brea2 to alba1.
version: 1
name: line

inputs:
  # Pedals and cables are normally closed: a broken wire reads as a train.
  a1x: &pedal {debounce: 2ms}
  a1y: *pedal
  a2x: *pedal
  a2y: *pedal
  b1x: *pedal
  b1y: *pedal
  b2x: *pedal
  b2y: *pedal
  sk1: *pedal
  sk2: *pedal
  sk3: *pedal
  sk4: *pedal
  sk5: *pedal
  sk6: *pedal
  on_alba1: {}
  on_alba2: {}
  on_alba_in: {}
  on_brea1: {}
  on_brea2: {}
  on_brea_in: {}
  # Keys and detectors are normally open: a broken wire does nothing.
  reset_key: &open {active: low}
  westbound: *open
  pa_normal: *open
  pa_reverse: *open
  pb_normal: *open
  pb_reverse: *open
  announce_east: *open
  announce_west: *open
  release_key: *open
  cancel_key: *open
  barrier_down: *open
  volts_a: *open
  volts_b: *open
  tail_key: *open
  tail_a: *open
  tail_b: *open
  cab_key: *open

heads:
  alba1_end: {pedals: [a1x, a1y]}
  alba2_end: {pedals: [a2x, a2y]}
  brea1_end: {pedals: [b1x, b1y]}
  brea2_end: {pedals: [b2x, b2y]}

sections:
  block:
    in: [alba1_end, alba2_end]
    out: [brea1_end, brea2_end]
    reset: {key: reset_key}
    commutator: true

points:
  pa: {request_reverse: not westbound, normal: pa_normal, reverse: pa_reverse, lock: not block.clear}
  pb: {request_reverse: westbound, normal: pb_normal, reverse: pb_reverse, lock: not block.clear}

directions:
  travel: {a: volts_a, b: volts_b}

crossings:
  mill:
    warning_time: 20s
    max_speed: 80km/h
    min_speed: 20km/h
    max_acceleration: 0.5m/s2
    barrier: barrier_down
    keys: {release: release_key, cancel: cancel_key}
    approaches:
      # Each ignores the trains that are leaving by it.
      from_alba: {announce: announce_east, rings: 1, when: not travel.reverse,
                  first: sk1, second: sk2, exit: sk3, measure: 50m, distance: 600m}
      from_brea: {announce: announce_west, rings: 2, when: not travel.normal,
                  first: sk4, second: sk5, exit: sk6, measure: 50m, distance: 600m}

tails:
  van: {key: tail_key, sense: [tail_a, tail_b]}

receivers:
  cab: {measured: board.tone, tone: 1200Hz, acknowledge: cab_key}

board:
  oscillator: {frequency: 1200Hz, when: van.sending}

stations:
  alba:
    speed: 80km/h
    deceleration: 0.9m/s2
    tracks: {alba1: on_alba1, alba2: on_alba2}
    approaches:
      alba_in: {presence: on_alba_in, length: 300m, leads_to: {alba1: pa.normal, alba2: pa.reverse}}
  brea:
    speed: 80km/h
    deceleration: 0.9m/s2
    tracks: {brea1: on_brea1, brea2: on_brea2}
    approaches:
      brea_in: {presence: on_brea_in, length: 300m, leads_to: {brea1: pb.normal, brea2: pb.reverse}}

relays:
  line_free: {when: block.clear or block.caution}

outputs:
  alba_start: {when: line_free and pa.reverse and pb.normal and cab.intact and not cab.alarm}
  brea_start: {when: line_free and pa.normal and pb.reverse}
  pa_to_normal: {when: pa.drive_normal}
  pa_to_reverse: {when: pa.drive_reverse}
  pb_to_normal: {when: pb.drive_normal}
  pb_to_reverse: {when: pb.drive_reverse}
  road_open: {when: not mill.warning}
  bell_quiet: {when: not mill.bell}
  feed_a: {when: travel.reverse}
  feed_b: {when: travel.normal}
  van_c: {when: van.holding}
  van_g: {when: van.sending}
  run_alba1: {when: not alba1.brake}
  run_alba2: {when: not alba2.brake}
  run_alba_in: {when: not alba_in.brake}
  run_brea1: {when: not brea1.brake}
  run_brea2: {when: not brea2.brake}
  run_brea_in: {when: not brea_in.brake}

never:
  opposing_signals: alba_start and brea_start

layout:
  tracks:
    main: {from: 0m, to: 2000m}
    alba_loop: {from: 0m, to: 250m}
    brea_loop: {from: 1750m, to: 2000m}
  pedals:
    a1x: {at: 200m, bounce: 1ms}
    a1y: {at: 200.1m, bounce: 1ms}
    a2x: {at: 200m, track: alba_loop, bounce: 1ms}
    a2y: {at: 200.1m, track: alba_loop, bounce: 1ms}
    b1x: {at: 1800m, bounce: 1ms}
    b1y: {at: 1800.1m, bounce: 1ms}
    b2x: {at: 1800m, track: brea_loop, bounce: 1ms}
    b2y: {at: 1800.1m, track: brea_loop, bounce: 1ms}
    sk1: {at: 346m, bounce: 1ms}
    sk2: {at: 396m, bounce: 1ms}
    sk3: {at: 1020m, bounce: 1ms}
    # A westbound wheel first touches a pedal at its east end, 0.2 m on.
    sk4: {at: 1653.8m, bounce: 1ms}
    sk5: {at: 1603.8m, bounce: 1ms}
    sk6: {at: 980m, bounce: 1ms}
  points:
    pa: {at: 250m, branch: alba_loop, lies: reverse, drive_normal: pa_to_normal,
         drive_reverse: pa_to_reverse, normal: pa_normal, reverse: pa_reverse}
    pb: {at: 1750m, branch: brea_loop, drive_normal: pb_to_normal,
         drive_reverse: pb_to_reverse, normal: pb_normal, reverse: pb_reverse}
  signals:
    alba_start: {at: 185m, track: alba_loop, heading: east, proceed: alba_start}
    brea_start: {at: 1815m, track: brea_loop, heading: west, proceed: brea_start}
  cables:
    on_alba1: {to: 250m, run: run_alba1}
    on_alba2: {track: alba_loop, run: run_alba2}
    on_alba_in: {from: 250m, to: 550m, run: run_alba_in}
    on_brea_in: {from: 1450m, to: 1750m, run: run_brea_in}
    on_brea1: {from: 1750m, run: run_brea1}
    on_brea2: {track: brea_loop, run: run_brea2}
  roads:
    mill: {at: 996m, width: 8m, open: road_open, barrier: barrier_down}
  posts:
    travel: {from: 260m, to: 1740m, feeds_a: feed_a, feeds_b: feed_b}
  trains:
    goods: {axles: [0m, 3m, 10m, 13m, 19m, 27m, 33m, 41m, 47m, 55m, 61m, 69m]}
    railcar: {axles: [0m, 2.5m, 16m, 18.5m, 25m, 27.5m, 41m, 43.5m]}
  rake:
    receiver: cab
    train: goods
    vehicles:
      - {name: wagon1}
      - {name: wagon2}
      - {name: wagon3}
      - {name: van, sense: [tail_a, tail_b], holding: van_c, oscillator: van_g}
  timetable:
    # The rig starts restrictive in every way. These are the keys that a person would press.
    - {at: 2s, press: release_key}
    - {at: 2s, press: tail_key}
    - {at: 4s, press: cab_key}
    - {at: 4s, press: reset_key}
    # The two trains cross at Brea.
    - {at: 1s, every: 5min, run: {train: goods, track: alba_loop, heading: east,
                                  speed: 80km/h, entry_speed: 50km/h, deceleration: 0.9m/s2}}
    - {at: 6s, every: 5min, press: announce_east}
    - {at: 60s, every: 5min, run: {train: railcar, track: brea_loop, heading: west,
                                   speed: 70km/h, entry_speed: 50km/h, deceleration: 0.9m/s2}}
    - {at: 110s, every: 5min, set: {input: westbound, to: true}}
    - {at: 112s, every: 5min, press: announce_west}
    - {at: 280s, every: 5min, set: {input: westbound, to: false}}
