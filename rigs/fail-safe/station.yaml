# A passing loop with the collision guard, in which no single fault lets two trains meet.
# Eastbound trains use t1, and westbound trains use t2.
#
#                                   start_west ◄o─
#   outer_west      home_west        ┌─────────── t2 ──────────┐        home_east      outer_east
#   ─o► ── west_in ── ─o► ─────── p1 ┴─────────── t1 ──────────┴ p2 ─────── ◄o─ ── east_in ── ◄o─
#                                                  ─o► start_east
#
#   fault                                         cure
#   a cable's presence is dead or shorted         two pickups for each cable, and either one counts
#   a cable does not see a train's tail           sections on the tracks and over the points
#   a train stops, or the far points lie wrong    home, starting and outer signals
#   one track is entered from both ends           each track is signalled in one direction only
#   a lever moves in front of a train             the points wait until their signals have shown stop
#   a detector sticks during a throw              the drive runs on for a whole throw
#   a detector is dead                            the guard takes the points to lead to both tracks
#   a drive relay welds                           a second contact in series, each with feedback
#   a signal relay or a brake relay welds         feedback, and the `supply` contact in series
#   a reset key shorts                            two keys, which must be down together
#
#   treadle campaign rigs/trials/fail-safe/station.yaml
version: 1
name: fail-safe-station

# Each input of an expander needs a pull-up resistor of its own.
gpio: {resistors: [1-0020, 1-0022]}

inputs:
  # Normally closed contacts to ground: a wheel and a broken wire both read active.
  wx: {line: 10, debounce: 2ms}
  wy: {line: 11, debounce: 2ms}
  w1x: {line: 12, debounce: 2ms}
  w1y: {line: 13, debounce: 2ms}
  w2x: {line: 16, debounce: 2ms}
  w2y: {line: 17, debounce: 2ms}
  e1x: {line: 18, debounce: 2ms}
  e1y: {line: 19, debounce: 2ms}
  e2x: {line: 20, debounce: 2ms}
  e2y: {line: 21, debounce: 2ms}
  ex: {line: 22, debounce: 2ms}
  ey: {line: 23, debounce: 2ms}
  # Normally open, to ground: a broken wire detects nothing and presses nothing.
  p1_normal: {line: 24, active: low}
  p1_reverse: {line: 25, active: low}
  p2_normal: {line: 26, active: low}
  p2_reverse: {line: 27, active: low}
  lever1: {line: 5, active: low}
  lever2: {line: 6, active: low}
  ack: {line: 7, active: low}
  # To reset a section, hold `enable` and press that section's key.
  enable: {line: 4, active: low}
  # The rest is on three expanders. `gpiodetect` prints their labels.
  key_west: {chip: 1-0020, line: 12, active: low}
  key_t1: {chip: 1-0020, line: 13, active: low}
  key_t2: {chip: 1-0020, line: 14, active: low}
  key_east: {chip: 1-0020, line: 15, active: low}
  # Normally closed, to ground: a broken wire reads as a train.
  on_west: {chip: 1-0020, line: 0}
  on_west_twin: {chip: 1-0020, line: 1}
  on_east: {chip: 1-0020, line: 2}
  on_east_twin: {chip: 1-0020, line: 3}
  on_t1: {chip: 1-0020, line: 4}
  on_t1_twin: {chip: 1-0020, line: 5}
  on_t2: {chip: 1-0020, line: 6}
  on_t2_twin: {chip: 1-0020, line: 7}
  two_west: {chip: 1-0020, line: 8}
  two_west_twin: {chip: 1-0020, line: 9}
  two_east: {chip: 1-0020, line: 10}
  two_east_twin: {chip: 1-0020, line: 11}

heads:
  west: {pedals: [wx, wy]}
  t1_west: {pedals: [w1x, w1y]}
  t2_west: {pedals: [w2x, w2y]}
  t1_east: {pedals: [e1x, e1y]}
  t2_east: {pedals: [e2x, e2y]}
  east: {pedals: [ex, ey]}

sections:
  west_throat: {in: [west], out: [t1_west, t2_west], reset: {key: enable and key_west}}
  track1: {in: [t1_west], out: [t1_east], reset: {key: enable and key_t1}}
  track2: {in: [t2_west], out: [t2_east], reset: {key: enable and key_t2}}
  east_throat: {in: [t1_east, t2_east], out: [east], reset: {key: enable and key_east}}

points:
  p1: {request_reverse: p1_asked, normal: p1_normal, reverse: p1_reverse, lock: not p1_free, acknowledge: ack}
  p2: {request_reverse: p2_asked, normal: p2_normal, reverse: p2_reverse, lock: not p2_free, acknowledge: ack}

stations:
  orense:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {t1: on_t1 or on_t1_twin, t2: on_t2 or on_t2_twin}
    approaches:
      west_in:
        presence: on_west or on_west_twin
        crowded: two_west or two_west_twin
        length: 550m
        leads_to: {t1: not p1_set_reverse, t2: not p1_set_normal}
      east_in:
        presence: on_east or on_east_twin
        crowded: two_east or two_east_twin
        length: 550m
        leads_to: {t1: not p2_set_reverse, t2: not p2_set_normal}

relays:
  # A section is empty when it is clear, or when a person has just reset it.
  west_empty: {when: west_throat.clear or (west_throat.caution and (west_empty or (enable and key_west)))}
  t1_empty: {when: track1.clear or (track1.caution and (t1_empty or (enable and key_t1)))}
  t2_empty: {when: track2.clear or (track2.caution and (t2_empty or (enable and key_t2)))}
  east_empty: {when: east_throat.clear or (east_throat.caution and (east_empty or (enable and key_east)))}
  west_in_empty: {when: not (on_west or on_west_twin)}
  east_in_empty: {when: not (on_east or on_east_twin)}

  # A train at 60 km/h stops in 28 s. After 30 s at stop, it is at the signal or in the throat.
  p1_unsignalled: {when: not (home_west or start_west), pick: 30s}
  p2_unsignalled: {when: not (home_east or start_east), pick: 30s}
  p1_free: {when: p1_unsignalled and west_empty}
  p2_free: {when: p2_unsignalled and east_empty}
  # A lever first puts the signals to stop. These follow it when the points are free and at rest.
  p1_asked: {when: (lever1 and p1_asked) or (lever1 and p1_ready) or (p1_asked and not p1_ready)}
  p2_asked: {when: (lever2 and p2_asked) or (lever2 and p2_ready) or (p2_asked and not p2_ready)}
  p1_ready: {when: p1_free and not p1_power, pick: 100ms}
  p2_ready: {when: p2_free and not p2_power, pick: 100ms}
  # A throw takes 3 s. The motor's own limit switch ends it.
  p1_going_normal: {when: p1.drive_normal, drop: 3.5s}
  p1_going_reverse: {when: p1.drive_reverse, drop: 3.5s}
  p2_going_normal: {when: p2.drive_normal, drop: 3.5s}
  p2_going_reverse: {when: p2.drive_reverse, drop: 3.5s}
  p1_set_normal: {when: p1.normal and not p1_power}
  p1_set_reverse: {when: p1.reverse and not p1_power}
  p2_set_normal: {when: p2.normal and not p2_power}
  p2_set_reverse: {when: p2.reverse and not p2_power}

  # The wait lets the feedback prove at each start that `supply` is not welded.
  started: {when: true, pick: 300ms}
  # A failed key or pickup must be found before its partner fails too.
  key_stuck: {when: enable or key_west or key_t1 or key_t2 or key_east or ack, pick: 30s}
  twins_differ:
    when: >-
      on_west != on_west_twin or on_east != on_east_twin or on_t1 != on_t1_twin or on_t2 != on_t2_twin
      or two_west != two_west_twin or two_east != two_east_twin
    pick: 1s
  failure_found: {when: twins_differ or key_stuck or (failure_found and not ack)}

outputs:
  # It feeds every signal and every cable, so the safe state takes the feed from a welded contact.
  supply: {line: 9, when: started and not failure_found, feedback: {line: 8}}

  outer_west: {chip: 1-0021, line: 0, feedback: {chip: 1-0022, line: 0}, when: west_in_empty and west_empty}
  outer_east: {chip: 1-0021, line: 1, feedback: {chip: 1-0022, line: 1}, when: east_in_empty and east_empty}
  home_west: {chip: 1-0021, line: 2, feedback: {chip: 1-0022, line: 2},
              when: p1_set_normal and not lever1 and west_empty and t1_empty}
  home_east: {chip: 1-0021, line: 3, feedback: {chip: 1-0022, line: 3},
              when: p2_set_reverse and lever2 and east_empty and t2_empty}
  start_east: {chip: 1-0021, line: 4, feedback: {chip: 1-0022, line: 4},
               when: p2_set_normal and not lever2 and east_empty and east_in_empty}
  start_west: {chip: 1-0021, line: 5, feedback: {chip: 1-0022, line: 5},
               when: p1_set_reverse and lever1 and west_empty and west_in_empty}

  # A train may run only while its cable's relay is up.
  run_west: {chip: 1-0021, line: 6, feedback: {chip: 1-0022, line: 6}, when: not west_in.brake}
  run_east: {chip: 1-0021, line: 7, feedback: {chip: 1-0022, line: 7}, when: not east_in.brake}
  run_t1: {chip: 1-0021, line: 8, feedback: {chip: 1-0022, line: 8}, when: not t1.brake}
  run_t2: {chip: 1-0021, line: 9, feedback: {chip: 1-0022, line: 9}, when: not t2.brake}

  p1_to_normal: {chip: 1-0021, line: 10, feedback: {chip: 1-0022, line: 10}, when: p1_going_normal}
  p1_to_reverse: {chip: 1-0021, line: 11, feedback: {chip: 1-0022, line: 11}, when: p1_going_reverse}
  p1_power: {chip: 1-0021, line: 12, feedback: {chip: 1-0022, line: 12}, when: p1_going_normal or p1_going_reverse}
  p2_to_normal: {chip: 1-0021, line: 13, feedback: {chip: 1-0022, line: 13}, when: p2_going_normal}
  p2_to_reverse: {chip: 1-0021, line: 14, feedback: {chip: 1-0022, line: 14}, when: p2_going_reverse}
  p2_power: {chip: 1-0021, line: 15, feedback: {chip: 1-0022, line: 15}, when: p2_going_normal or p2_going_reverse}

never:
  opposing_west: home_west and start_west
  opposing_east: home_east and start_east

layout:
  tracks:
    main: {from: 0m, to: 2100m}
    loop: {from: 850m, to: 1250m}
  pedals:
    wx: {at: 790m, bounce: 1ms}
    wy: {at: 790.1m, bounce: 1ms}
    w1x: {at: 909.7m, bounce: 1ms}
    w1y: {at: 909.8m, bounce: 1ms}
    w2x: {at: 909.7m, track: loop, bounce: 1ms}
    w2y: {at: 909.8m, track: loop, bounce: 1ms}
    e1x: {at: 1190m, bounce: 1ms}
    e1y: {at: 1190.1m, bounce: 1ms}
    e2x: {at: 1190m, track: loop, bounce: 1ms}
    e2y: {at: 1190.1m, track: loop, bounce: 1ms}
    ex: {at: 1309.7m, bounce: 1ms}
    ey: {at: 1309.8m, bounce: 1ms}
  points:
    p1: {at: 850m, branch: loop, normal: p1_normal, reverse: p1_reverse,
         drive_normal: p1_to_normal and p1_power, drive_reverse: p1_to_reverse and p1_power}
    p2: {at: 1250m, branch: loop, normal: p2_normal, reverse: p2_reverse,
         drive_normal: p2_to_normal and p2_power, drive_reverse: p2_to_reverse and p2_power}
  # Each stands where its cable or its section begins, so a train that has passed it is seen.
  signals:
    outer_west: {at: 300m, heading: east, proceed: outer_west and supply}
    home_west: {at: 790m, heading: east, proceed: home_west and supply}
    start_east: {at: 1190m, heading: east, proceed: start_east and supply}
    outer_east: {at: 1800m, heading: west, proceed: outer_east and supply}
    home_east: {at: 1310m, heading: west, proceed: home_east and supply}
    start_west: {at: 910m, track: loop, heading: west, proceed: start_west and supply}
    t1_wrong_way: {at: 910m, heading: west, proceed: false}
    t2_wrong_way: {at: 1190m, track: loop, heading: east, proceed: false}
  cables:
    on_west: &west {from: 300m, to: 850m, run: run_west and supply, crowded: two_west}
    on_west_twin: {<<: *west, crowded: two_west_twin}
    on_t1: &t1 {from: 850m, to: 1250m, run: run_t1 and supply}
    on_t1_twin: *t1
    on_t2: &t2 {track: loop, run: run_t2 and supply}
    on_t2_twin: *t2
    on_east: &east {from: 1250m, to: 1800m, run: run_east and supply, crowded: two_east}
    on_east_twin: {<<: *east, crowded: two_east_twin}
  trains:
    railcar: {axles: [0m, 2.5m, 16m, 18.5m]}
    goods: {axles: [0m, 3m, 10m, 13m, 19m, 27m]}
  timetable:
    - {at: 1s, press: {input: enable, for: 1s}}
    - {at: 1.5s, press: key_west}
    - {at: 1.5s, press: key_t1}
    - {at: 1.5s, press: key_t2}
    - {at: 1.5s, press: key_east}
    # Two trains pass each other.
    - {at: 2s, every: 6min, set: {input: lever2, to: true}}
    - {at: 20s, every: 6min, run: {train: goods, speed: 60km/h, heading: east}}
    - {at: 40s, every: 6min, run: {train: railcar, speed: 60km/h, heading: west}}
    - {at: 130s, every: 6min, set: {input: lever2, to: false}}
    - {at: 130s, every: 6min, set: {input: lever1, to: true}}
    - {at: 300s, every: 6min, set: {input: lever1, to: false}}
