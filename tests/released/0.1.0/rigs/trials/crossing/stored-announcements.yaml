# The advance warning is stored, and the cancel key takes one off.
version: 1
name: announcements are stored
rig: ../../crossing.yaml
steps:
  - press: {input: ta1, for: 2s, times: 3}
  - expect: from_a.pending == 3
  - press: ts
  - command: cancel mill
  - expect: from_a.pending == 1 and announced_lamp
