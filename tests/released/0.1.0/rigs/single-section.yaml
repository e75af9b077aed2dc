# One section between two pairs of pedals, worked in both directions.
#
#            wx wy                      ex ey
#   west ────┤──┤─────── block ─────────┤──┤──── east
#
# On a Pi:    treadle run rigs/single-section.yaml
# Simulated:  treadle run rigs/single-section.yaml --sim
version: 1
name: single-section

inputs:
  # Normally closed contacts to ground: a wheel and a broken wire both read active.
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  ex: {line: 23, debounce: 2ms}
  ey: {line: 24, debounce: 2ms}
  # Normally open, to ground: a broken wire presses nothing.
  key: {line: 22, active: low}

heads:
  west: {pedals: [wx, wy]}
  east: {pedals: [ex, ey]}

sections:
  block:
    in: [west]
    out: [east]
    reset: {key: key, sweeps: 1}

# For a relay board that is energised by a low level. With both relays down, the signal shows danger.
outputs:
  line_clear: {line: 5, active: low, when: block.clear}
  proceed_with_caution: {line: 6, active: low, when: block.caution}

never:
  two_aspects: line_clear and proceed_with_caution

# Only --sim uses what follows; `check` also reads the pedals' length and bounce from it.
layout:
  tracks:
    main: {from: 0m, to: 200m}
  pedals:
    wx: {at: 50m, length: 0.2m, bounce: 1ms}
    wy: {at: 50.1m, length: 0.2m, bounce: 1ms}
    ex: {at: 150m, length: 0.2m, bounce: 1ms}
    ey: {at: 150.1m, length: 0.2m, bounce: 1ms}
  timetable:
    # The rig starts disturbed. The key gives caution, and the first train sweeps the section.
    - {at: 1s, press: key}
    - {at: 1.5s, every: 40s, run: {train: en1991-d9, speed: 120km/h, heading: east}}
    - {at: 15s, every: 40s, run: {train: en1991-d5, speed: 80km/h, heading: west}}
