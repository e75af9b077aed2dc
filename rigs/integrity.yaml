# Train integrity: only the last vehicle may send the tone that the cab listens for.
#
#   cab ══ wagon1 ══ wagon2      wagon3 (to be coupled)
#          A  B      B  A        A  B
version: 1
name: integrity

# Normally open, to ground: a broken wire presses no key and shows no current.
inputs:
  t1: {line: 17, active: low}
  a1: {line: 27, active: low}
  b1: {line: 22, active: low}
  t2: {line: 23, active: low}
  a2: {line: 24, active: low}
  b2: {line: 25, active: low}
  t3: {line: 16, active: low}
  a3: {line: 20, active: low}
  b3: {line: 21, active: low}
  ack: {line: 26, active: low}

tails:
  wagon1: {key: t1, sense: [a1, b1]}
  wagon2: {key: t2, sense: [a2, b2]}
  wagon3: {key: t3, sense: [a3, b3]}

receivers:
  cab: {measured: board.tone, tone: 1200Hz, tolerance: 5%, timeout: 300ms, acknowledge: ack}

# The board is the oscillator, and the cab's ear.
board:
  port: /dev/treadle-board
  oscillator: {frequency: 1200Hz, when: wagon1.sending or wagon2.sending or wagon3.sending}

outputs:
  # Relay C of each vehicle, whose contacts take the bridges off A and B. These lines rest low, so
  # they need a relay board that a high level energises.
  c1: {line: 9, when: wagon1.holding}
  c2: {line: 10, when: wagon2.holding}
  c3: {line: 11, when: wagon3.holding}
  # These connect each vehicle to the oscillator.
  g1: {line: 5, active: low, when: wagon1.sending}
  g2: {line: 6, active: low, when: wagon2.sending}
  g3: {line: 7, active: low, when: wagon3.sending}
  brakes_off: {line: 8, active: low, when: cab.intact and not cab.alarm}

layout:
  rake:
    receiver: cab
    vehicles:
      - {name: wagon1, sense: [a1, b1], holding: c1, oscillator: g1}
      - {name: wagon2, sense: [a2, b2], holding: c2, oscillator: g2, turned: true}
      - {name: wagon3, sense: [a3, b3], holding: c3, oscillator: g3, coupled: false}
  timetable:
    - {at: 3s, every: 20s, press: t2}
    - {at: 5s, every: 10s, press: ack}
    - {at: 10s, every: 20s, couple: wagon3}
    - {at: 13s, every: 20s, press: t3}
    - {at: 20s, every: 20s, part: wagon3}
