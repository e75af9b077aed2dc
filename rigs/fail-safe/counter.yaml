# An axle counter that no single fault turns to the wrong side. A signal protects each end.
#
#         ─o►  wx wy                      ex ey  ◄o─
#   west ──────┤──┤─────── block ─────────┤──┤────── east
#
#   fault                                      cure
#   a pedal misses a wheel, dies or sticks     paired pedals
#   a relay welds                              two contacts in series, each with feedback
#   the reset key shorts                       two keys, which must be down together
#   a doubt leaves the section at caution      only a reset by a person allows a sweep
#
#   treadle campaign rigs/trials/fail-safe/counter.yaml
version: 1
name: fail-safe-counter

inputs:
  # Normally closed contacts to ground: a wheel and a broken wire both read active.
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ex: {line: 23, debounce: 2ms}
  ey: {line: 24, debounce: 2ms}
  # Normally open, to ground. Hold `enable`, and press `key`.
  enable: {line: 4, active: low}
  key: {line: 22, active: low}

heads:
  west: {pedals: [wx, wy]}
  east: {pedals: [ex, ey]}

sections:
  block: {in: [west], out: [east], reset: {key: enable and key}}

relays:
  may_sweep: {when: block.caution and (may_sweep or (enable and key))}
  # A shorted key must be found before the other one fails too.
  key_stuck: {when: enable or key, pick: 30s}

outputs:
  clear_a: {line: 9, when: &clear block.clear and not key_stuck, feedback: {line: 5}}
  clear_b: {line: 10, when: *clear, feedback: {line: 6}}
  caution_a: {line: 11, when: &caution may_sweep and not key_stuck, feedback: {line: 7}}
  caution_b: {line: 12, when: *caution, feedback: {line: 8}}

never:
  two_aspects: clear_a and caution_a

layout:
  # A train at 120 km/h has room to stop at either signal.
  tracks:
    main: {from: 0m, to: 2300m}
  pedals:
    wx: {at: 1000m, bounce: 1ms}
    wy: {at: 1000.1m, bounce: 1ms}
    ex: {at: 1299.7m, bounce: 1ms}
    ey: {at: 1299.8m, bounce: 1ms}
  signals:
    eastbound: {at: 995m, heading: east, proceed: &proceed (clear_a and clear_b) or (caution_a and caution_b)}
    westbound: {at: 1305m, heading: west, proceed: *proceed}
  trains:
    railcar: {axles: [0m, 2.5m, 16m, 18.5m]}
    goods: {axles: [0m, 3m, 10m, 13m, 19m, 27m, 33m, 41m]}
  timetable:
    - {at: 1s, press: {input: enable, for: 1s}}
    - {at: 1.5s, press: key}
    - {at: 2s, every: 200s, run: {train: goods, speed: 100km/h, heading: east}}
    - {at: 102s, every: 200s, run: {train: railcar, speed: 120km/h, heading: west}}
