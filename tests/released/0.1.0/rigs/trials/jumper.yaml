# On a Pi that runs rigs/jumper.yaml:  treadle trial rigs/trials/jumper.yaml --bench http://127.0.0.1:9714
version: 1
name: edge-to-relay time
rig: ../jumper.yaml
steps:
  - expect: {that: not back, within: 1s}
  - measure: {name: edge to relay, from: back, to: not back, times: 500, within: 1s}
