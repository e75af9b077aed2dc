# A level crossing that warns at least 30 s ahead under any single fault. Trains run eastwards.
#
#          a1 b1  100 m  a2 b2       1600 m      wx wy  road  a3 b3  ex ey  ◄o─
#   west ───┤──┤──────────┤──┤────────────────────┤──┤───╫─────┤──┤───┤──┤────► east
#                                                    └──── island ────┘
#
#   fault                                         cure
#   a contact misses a wheel, or adds one         two channels, and either closes the road
#   an exit contact ends the warning too early    the other channel, and the island section
#   a relay welds                                 two contacts in series, each with feedback
#   the release key shorts                        two keys, which must be down together
#   a train gains speed after it was timed        `max_acceleration`
#   a train sets back towards the open road       a fixed stop signal
#
#   treadle campaign rigs/trials/fail-safe/crossing.yaml
version: 1
name: fail-safe-crossing

inputs:
  # Normally closed contacts to ground: a wheel and a broken wire both read active.
  a1: {line: 16, debounce: 2ms}
  a2: {line: 19, debounce: 2ms}
  a3: {line: 20, debounce: 2ms}
  b1: {line: 21, debounce: 2ms}
  b2: {line: 25, debounce: 2ms}
  b3: {line: 26, debounce: 2ms}
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ex: {line: 23, debounce: 2ms}
  ey: {line: 24, debounce: 2ms}
  # Normally open, to ground. Look along the whole approach, hold `enable`, and press `key`.
  enable: {line: 4, active: low}
  key: {line: 22, active: low}
  barrier_down: {line: 7, active: low}

heads:
  west: {pedals: [wx, wy]}
  east: {pedals: [ex, ey]}

sections:
  island: {in: [west], out: [east], reset: {key: enable and key}}

crossings:
  mill:
    <<: &timing
      warning_time: 30s
      max_speed: 120km/h
      min_speed: 20km/h
      max_acceleration: 0.5m/s2
      keys: {release: enable and key}
    barrier: barrier_down
    also_closed_by: mill_b.warning or not island.clear or key_stuck
    approaches:
      channel_a: {first: a1, second: a2, exit: a3, measure: 100m, distance: 1602m}
  mill_b:
    <<: *timing
    approaches:
      channel_b: {first: b1, second: b2, exit: b3, measure: 100m, distance: 1600m}

relays:
  # A shorted key must be found before the other one fails too.
  key_stuck: {when: enable or key, pick: 30s}

outputs:
  # The lights, the bell and the barrier work when either relay is down.
  open_a:
    line: 9
    when: &open not mill.warning and not mill_b.warning and island.clear and not key_stuck
    feedback: {line: 5}
  open_b: {line: 10, when: *open, feedback: {line: 6}}

layout:
  tracks:
    main: {from: 0m, to: 1950m}
  pedals:
    a1: {at: 98m, bounce: 1ms}
    b1: {at: 100m, bounce: 1ms}
    a2: {at: 198m, bounce: 1ms}
    b2: {at: 200m, bounce: 1ms}
    wx: {at: 1780m, bounce: 1ms}
    wy: {at: 1780.1m, bounce: 1ms}
    a3: {at: 1815m, bounce: 1ms}
    b3: {at: 1817m, bounce: 1ms}
    ex: {at: 1830m, bounce: 1ms}
    ey: {at: 1830.1m, bounce: 1ms}
  roads:
    mill: {at: 1800m, width: 8m, open: open_a and open_b, barrier: barrier_down}
  signals:
    wrong_way: {at: 1829m, heading: west, proceed: false}
  trains:
    railcar: {axles: [0m, 2.5m, 16m, 18.5m]}
    goods: {axles: [0m, 3m, 10m, 13m, 19m, 27m, 33m, 41m]}
    # So long that its warning is due before a miscount of its wheels can show.
    articulated:
      axles: [0m, 25m, 50m, 75m, 100m, 125m, 150m, 175m, 200m, 225m, 250m,
              275m, 300m, 325m, 350m, 375m, 400m, 425m, 450m, 475m, 500m]
  timetable:
    # The road stays closed until the first train has swept the island.
    - {at: 1s, press: {input: enable, for: 1s}}
    - {at: 1.5s, press: key}
    - {at: 3s, every: 200s, run: {train: railcar, speed: 120km/h}}
    - {at: 93s, every: 200s, run: {train: goods, speed: 80km/h}}
