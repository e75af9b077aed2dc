# A train stands in b3. The signals behind it show red, yellow and green, and follow it round.
version: 1
name: the aspects follow a train
rig: ../../oval.yaml
assume_empty: false
steps:
  - run: {train: goods, from: 7m, entry_speed: 0m/s, speed: 0.25m/s, stops: [{at: 8m, for: 30s}]}
  - wait: 20s
  - expect: not s3_go and s2_go and not s2_green and s1_green
  - expect: {that: b4.occupied and s3_go, within: 40s}
  - expect: not s4_go and not s3_green and s2_green
