# Measures edge-to-relay time with one jumper wire, from GPIO5 (pin 29) to GPIO6 (pin 31).
# Take any relay off GPIO5 first.
#
# After a rest `out` goes on, its edge comes back on `back`, and the logic answers by turning `out` off.
# So the pulse is as long as treadle takes, and the kernel stamps both its edges.
version: 1
name: jumper

trials: {on_hardware: true}

inputs:
  back: {line: 6, active: low, debounce: 0s}

relays:
  rested: {when: not back, pick: 10ms}

outputs:
  out: {line: 5, active: low, when: rested}

layout:
  circuits:
    back: {when: out, pick: 1ms, drop: 1ms}
