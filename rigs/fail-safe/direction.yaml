# The direction of travel reopens a road behind a train, and no single fault opens it ahead of one.
#
#                          ─o►            ◄o─
#   post A ── west ── west_kerb ──╫── east_kerb ── east ── post B
#               └─── west_side ───────────┘
#                          └────────── east_side ────┘
#
#   fault                                     cure
#   a post's voltage sticks on                the heads must have seen the train go the same way
#   a train sets back towards the open road   a signal holds it until the road has been closed
#   a pedal misses a wheel, dies or sticks    paired pedals
#   a relay welds                             two contacts in series, each with feedback
#   the reset key shorts                      two keys, which must be down together
#
#   treadle campaign rigs/trials/fail-safe/direction.yaml
version: 1
name: fail-safe-direction

# Each input of an expander needs a pull-up resistor of its own.
gpio: {resistors: [1-0020]}

inputs:
  # Normally closed contacts to ground: a wheel and a broken wire both read active.
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ax: {line: 23, debounce: 2ms}
  ay: {line: 24, debounce: 2ms}
  bx: {line: 19, debounce: 2ms}
  by: {line: 26, debounce: 2ms}
  ex: {line: 20, debounce: 2ms}
  ey: {line: 21, debounce: 2ms}
  # Through opto-couplers to ground: a broken wire shows no voltage.
  volts_a: {line: 5, active: low}
  volts_b: {line: 6, active: low}
  # Normally open, to ground. Hold `enable`, and press `key`.
  enable: {line: 4, active: low}
  key: {line: 7, active: low}

heads:
  west: {pedals: [wx, wy]}
  west_kerb: {pedals: [ax, ay]}
  east_kerb: {pedals: [bx, by]}
  east: {pedals: [ex, ey]}

sections:
  west_side: {in: [west], out: [east_kerb], reset: {key: enable and key}}
  east_side: {in: [west_kerb], out: [east], reset: {key: enable and key}}

directions:
  line: {a: volts_a, b: volts_b, settle: 200ms}

relays:
  # The side that was occupied first. It is kept until both sides are clear.
  all_clear: {when: west_side.clear and east_side.clear}
  from_west: {when: not all_clear and (from_west or (east_side.clear and not from_east))}
  from_east: {when: not all_clear and (from_east or (west_side.clear and not from_west))}
  # A train is leaving when the posts say so, and it has come over the road to the far kerb.
  leaving_east: {when: line.normal and from_west and not east_side.clear and (leaving_east or bx)}
  leaving_west: {when: line.reverse and from_east and not west_side.clear and (leaving_west or ay)}
  west_harmless: {when: west_side.clear or (west_side.occupied and leaving_west)}
  east_harmless: {when: east_side.clear or (east_side.occupied and leaving_east)}
  # A train that sets back waits for 1 s more than the warning that the road needs.
  may_go_west: {when: not leaving_east and (east_side.clear or not open_a), pick: 16s}
  may_go_east: {when: not leaving_west and (west_side.clear or not open_a), pick: 16s}
  # A shorted key must be found before the other one fails too.
  key_stuck: {when: enable or key, pick: 30s}

# The feedback contacts are on an expander. `gpiodetect` prints its label.
outputs:
  open_a:
    line: 9
    when: &open west_harmless and east_harmless and not key_stuck
    feedback: {chip: 1-0020, line: 0}
  open_b: {line: 10, when: *open, feedback: {chip: 1-0020, line: 1}}
  eastbound_a: {line: 11, when: may_go_east, feedback: {chip: 1-0020, line: 2}}
  eastbound_b: {line: 12, when: may_go_east, feedback: {chip: 1-0020, line: 3}}
  westbound_a: {line: 13, when: may_go_west, feedback: {chip: 1-0020, line: 4}}
  westbound_b: {line: 16, when: may_go_west, feedback: {chip: 1-0020, line: 5}}
  feed_a: {line: 18, when: line.reverse, feedback: {chip: 1-0020, line: 6}}
  feed_b: {line: 22, when: line.normal, feedback: {chip: 1-0020, line: 7}}
  # In series with both feeds.
  feed_on: {line: 25, when: line.normal or line.reverse, feedback: {chip: 1-0020, line: 8}}

never:
  both_feeds: feed_a and feed_b

layout:
  tracks:
    main: {from: 0m, to: 1300m}
  # A train at 120 km/h takes more than 16 s from an outer head to the road.
  pedals:
    wx: {at: 100m, bounce: 1ms}
    wy: {at: 100.1m, bounce: 1ms}
    ax: {at: 635m, bounce: 1ms}
    ay: {at: 635.1m, bounce: 1ms}
    bx: {at: 665m, bounce: 1ms}
    by: {at: 665.1m, bounce: 1ms}
    ex: {at: 1200m, bounce: 1ms}
    ey: {at: 1200.1m, bounce: 1ms}
  posts:
    line: {from: 50m, to: 1250m, normal: east, feeds_a: feed_a and feed_on, feeds_b: feed_b and feed_on}
  roads:
    road: {at: 646m, width: 8m, open: open_a and open_b, needs: 15s}
  # Each stands just inside its kerb's head, so the road is closed for a train that is past it.
  signals:
    eastbound: {at: 636m, heading: east, proceed: eastbound_a and eastbound_b}
    westbound: {at: 664m, heading: west, proceed: westbound_a and westbound_b}
  trains:
    railcar: {axles: [0m, 2.5m, 16m, 18.5m]}
    goods: {axles: [0m, 3m, 10m, 13m, 19m, 27m, 33m, 41m]}
  timetable:
    - {at: 1s, press: {input: enable, for: 1s}}
    - {at: 1.5s, press: key}
    - {at: 17s, every: 150s, run: {train: goods, speed: 100km/h, heading: east}}
    - {at: 92s, every: 150s, run: {train: railcar, speed: 120km/h, heading: west}}
