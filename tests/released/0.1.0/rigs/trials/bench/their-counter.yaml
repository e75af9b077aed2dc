# Someone else's axle counter, on the same pedals, must show what treadle does.
version: 1
name: their counter follows ours
rig: ../../bench.yaml
steps:
  - expect: {that: their_clear, within: 1s}
  - compare: {input: their_clear, follows: block.clear, tolerance: 300ms}
  - run: {train: trolley, speed: 2m/s}
  - wait: trains
  - wait: 1s
