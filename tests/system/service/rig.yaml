# One output of each polarity, so that no single level can pass for the safe state.
version: 1
name: service
board: {port: /dev/treadle-board}
inputs:
  entry: {line: 17}
  exit: {line: 23}
sections:
  block: {in: [entry], out: [exit]}
outputs:
  active_low: {line: 5, active: low, when: block.clear}
  active_high: {line: 6, when: block.clear}
