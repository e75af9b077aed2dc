# The patent's figure 1: as many out as in.
version: 1
name: two axles in, two out
rig: ../../figure-1.yaml
steps:
  - press: {input: entry, for: 50ms, times: 2}
  - expect: {that: block.axles == 2 and not line_clear, within: 20ms}
  - press: {input: exit, for: 50ms}
  - expect: {that: not block.clear, for: 2s}
  - press: {input: exit, for: 50ms}
  - expect: {that: line_clear, within: 20ms}
