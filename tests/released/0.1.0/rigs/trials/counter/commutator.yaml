# The planetary commutator, as a second channel.
version: 1
name: the commutator agrees, or disturbs
rig: ../../commutator.yaml
steps:
  - expect: {that: block.clear, within: 10s}
  - run: {train: en1991-d5, speed: 80km/h}
  - wait: trains
  - expect: {that: block.clear and east.forward == 96, within: 1s}
  - fault: {slipped: out}
  - run: {train: en1991-d5, speed: 80km/h}
  - wait: trains
  - expect: {that: block.disturbed, within: 1s}
  - fault: {lost: board}
  - expect: {that: not board.online, within: 1s}
  - command: {do: reset block, refused: true}
  - mend: {lost: board}
  - expect: {that: board.online, within: 1s}
  - command: reset block
  - expect: {that: block.caution, within: 10s}
