# A bench that tries itself. Stimulus lines work the pedals, and each relay's own contact is read back.
# `their_clear` is the relay of someone else's axle counter, wired to the same pedals.
#
#   treadle run rigs/bench.yaml
#   treadle trial rigs/trials/bench --bench http://127.0.0.1:9714
version: 1
name: bench

trials: {on_hardware: true, stimulus_delay: 150ms}

inputs:
  # While a stimulus is energised, its solenoid or opto-coupler opens that pedal's contact.
  wx: {line: 17, stimulus: 9}
  wy: {line: 27, stimulus: 10}
  ex: {line: 23, stimulus: 11}
  ey: {line: 24, stimulus: 12}
  key: {line: 22, active: low, stimulus: 13}
  their_clear: {line: 16, active: low}

heads:
  west: {pedals: [wx, wy]}
  east: {pedals: [ex, ey]}

sections:
  block: {in: [west], out: [east], reset: {key: key}}

outputs:
  # A normally open contact of the relay, to ground.
  line_clear: {line: 5, active: low, when: block.clear, feedback: {line: 19, within: 250ms}}

layout:
  tracks:
    main: {from: 0m, to: 8m}
  # Long pedals and slow trains leave a solenoid the time to move.
  pedals:
    wx: {at: 1m, length: 0.6m}
    wy: {at: 1.3m, length: 0.6m}
    ex: {at: 6m, length: 0.6m}
    ey: {at: 6.3m, length: 0.6m}
  trains:
    trolley: {axles: [0m, 1.5m, 3m, 4.5m]}
  # In simulation, a relay that is slow to pick stands in for the other counter.
  circuits:
    their_clear: {when: line_clear, pick: 60ms, drop: 15ms}
