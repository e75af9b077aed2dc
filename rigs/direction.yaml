# The direction of travel lets a crossing reopen as soon as a train has passed: the road closes for
# occupancy on the side a train comes from, not the side it leaves by. The line speed is 100 km/h.
#
#   post A ── west ── west_kerb ─╫─ east_kerb ── east ── post B
#               └── west_side ────────┘
#                         └─────── east_side ──────┘
version: 1
name: direction

inputs:
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ax: {line: 23, debounce: 2ms}
  ay: {line: 24, debounce: 2ms}
  bx: {line: 19, debounce: 2ms}
  by: {line: 26, debounce: 2ms}
  ex: {line: 20, debounce: 2ms}
  ey: {line: 21, debounce: 2ms}
  # Through opto-couplers to ground: a broken wire shows no voltage.
  volts_a: {line: 16, active: low}
  volts_b: {line: 25, active: low}
  key: {line: 22, active: low}

heads:
  west: {pedals: [wx, wy]}
  west_kerb: {pedals: [ax, ay]}
  east_kerb: {pedals: [bx, by]}
  east: {pedals: [ex, ey]}

# The two overlap on the road, so the side a train comes from is occupied until it is over.
sections:
  west_side: {in: [west], out: [east_kerb], reset: {key: key}}
  east_side: {in: [west_kerb], out: [east], reset: {key: key}}

directions:
  line: {a: volts_a, b: volts_b, settle: 200ms}

relays:
  road_warned: {when: not road_open, pick: 15s}

outputs:
  # With no direction set, either side closes the road.
  road_open:
    line: 5
    active: low
    when: (west_side.clear or line.reverse) and (east_side.clear or line.normal)
  feed_b: {line: 6, active: low, when: line.normal}
  feed_a: {line: 7, active: low, when: line.reverse}
  # A train may stop just beyond the road, and set back. So the signal behind it goes to danger when
  # the road opens, and stays there until the road has been closed for 15 s or that side is clear.
  pass_east:
    line: 8
    active: low
    when: west_side.clear or road_warned or (pass_east and not road_open)
  pass_west:
    line: 4
    active: low
    when: east_side.clear or road_warned or (pass_west and not road_open)

never:
  both_feeds: feed_a and feed_b

layout:
  tracks:
    main: {from: 0m, to: 1100m}
  pedals:
    wx: {at: 100m, bounce: 1ms}
    wy: {at: 100.1m, bounce: 1ms}
    ax: {at: 535m, bounce: 1ms}
    ay: {at: 535.1m, bounce: 1ms}
    bx: {at: 565m, bounce: 1ms}
    by: {at: 565.1m, bounce: 1ms}
    ex: {at: 1000m, bounce: 1ms}
    ey: {at: 1000.1m, bounce: 1ms}
  # Each stands between a kerb's head and the road, so the road cannot open with a train ahead of it.
  signals:
    pass_east: {at: 542m, heading: east, proceed: pass_east}
    pass_west: {at: 558m, heading: west, proceed: pass_west}
  posts:
    line: {from: 50m, to: 1050m, normal: east, feeds_a: feed_a, feeds_b: feed_b}
  roads:
    road: {at: 546m, width: 8m, open: road_open, needs: 15s}
  timetable:
    - {at: 1s, press: key}
    - {at: 2s, every: 120s, run: {train: en1991-d10, speed: 100km/h, heading: east}}
    - {at: 62s, every: 120s, run: {train: en1991-d10, speed: 100km/h, heading: west}}
