# A restart leaves both sets of points half way. The reset key brings them home.
version: 1
name: the keys bring back the line
rig: ../../line.yaml
steps:
  - wait: 3s
  - set: {input: westbound, to: true}
  - wait: 1s
  - restart: controller
  - expect: {that: pa.fault and pb.fault, within: 10s}
  - press: release_key
  - press: reset_key
  - expect: {that: brea_start, within: 15s}
  - run: {train: railcar, track: brea_loop, heading: west, speed: 50km/h}
  - wait: trains
  - expect: block.clear and alba1_end.backward == 8
