# Train integrity in which no single fault shows a parted train intact, or keeps its brakes off.
#
#   cab ══ wagon1 ══ wagon2 ══ wagon3       Each side, A and B, has two current relays.
#          A  B      B  A      A  B
#
#   fault                                         cure
#   a current relay fails to show current         two for each side, and either one counts
#   a key shorts, or has noise on it              it must be held for 1 s, and then released
#   one vehicle's tone takes over from another's  a new tone waits until the cab has raised its alarm
#   a tone relay or a brake relay welds           two contacts in series, each with feedback
#   relay C welds                                 feedback
#
#   treadle campaign rigs/trials/fail-safe/integrity.yaml
version: 1
name: fail-safe-integrity

# Each input of an expander needs a pull-up resistor of its own.
gpio: {resistors: [1-0020, 1-0021]}

# Normally open, to ground: a broken wire presses no key and shows no current.
inputs:
  t1: {line: 4, active: low}
  t2: {line: 5, active: low}
  t3: {line: 6, active: low}
  ack: {line: 7, active: low}
  # The current relays and the feedback contacts are on two expanders. `gpiodetect` prints their labels.
  a1: {chip: 1-0020, line: 0, active: low}
  a1_twin: {chip: 1-0020, line: 1, active: low}
  b1: {chip: 1-0020, line: 2, active: low}
  b1_twin: {chip: 1-0020, line: 3, active: low}
  a2: {chip: 1-0020, line: 4, active: low}
  a2_twin: {chip: 1-0020, line: 5, active: low}
  b2: {chip: 1-0020, line: 6, active: low}
  b2_twin: {chip: 1-0020, line: 7, active: low}
  a3: {chip: 1-0020, line: 8, active: low}
  a3_twin: {chip: 1-0020, line: 9, active: low}
  b3: {chip: 1-0020, line: 10, active: low}
  b3_twin: {chip: 1-0020, line: 11, active: low}
  # Only the layout uses this: its cable carries the brake order to the simulated train.
  on_line: {line: 8}

tails:
  wagon1: {key: keyed1, sense: [a1 or a1_twin, b1 or b1_twin]}
  wagon2: {key: keyed2, sense: [a2 or a2_twin, b2 or b2_twin]}
  wagon3: {key: keyed3, sense: [a3 or a3_twin, b3 or b3_twin]}

receivers:
  cab: {measured: board.tone, tone: 1200Hz, tolerance: 5%, timeout: 300ms, acknowledge: ack}

relays:
  keyed1: {when: t1, pick: 1s}
  keyed2: {when: t2, pick: 1s}
  keyed3: {when: t3, pick: 1s}
  # Twins that disagree silence their vehicle, so that the first failure is found before a second.
  unlike1: {when: a1 != a1_twin or b1 != b1_twin, pick: 200ms}
  unlike2: {when: a2 != a2_twin or b2 != b2_twin, pick: 200ms}
  unlike3: {when: a3 != a3_twin or b3 != b3_twin, pick: 200ms}
  # These wait for longer than the cab's `timeout`.
  sounds1: {when: wagon1.sending and not unlike1, pick: 1s}
  sounds2: {when: wagon2.sending and not unlike2, pick: 1s}
  sounds3: {when: wagon3.sending and not unlike3, pick: 1s}

board:
  port: /dev/treadle-board
  oscillator: {frequency: 1200Hz, when: sounds1 or sounds2 or sounds3}

outputs:
  # Relay C of each vehicle, whose contacts take the bridges off A and B.
  c1: {line: 9, when: wagon1.holding, feedback: {chip: 1-0021, line: 0}}
  c2: {line: 10, when: wagon2.holding, feedback: {chip: 1-0021, line: 1}}
  c3: {line: 11, when: wagon3.holding, feedback: {chip: 1-0021, line: 2}}
  # Each pair connects one vehicle to the oscillator.
  g1_a: {line: 12, when: sounds1, feedback: {chip: 1-0021, line: 3}}
  g1_b: {line: 13, when: sounds1, feedback: {chip: 1-0021, line: 4}}
  g2_a: {line: 16, when: sounds2, feedback: {chip: 1-0021, line: 5}}
  g2_b: {line: 17, when: sounds2, feedback: {chip: 1-0021, line: 6}}
  g3_a: {line: 18, when: sounds3, feedback: {chip: 1-0021, line: 7}}
  g3_b: {line: 19, when: sounds3, feedback: {chip: 1-0021, line: 8}}
  brakes_off_a: {line: 20, when: &whole cab.intact and not cab.alarm, feedback: {chip: 1-0021, line: 9}}
  brakes_off_b: {line: 21, when: *whole, feedback: {chip: 1-0021, line: 10}}

layout:
  tracks:
    main: {from: 0m, to: 400m}
  cables:
    on_line: {run: brakes_off_a and brakes_off_b}
  trains:
    goods: {axles: [0m, 3m, 10m, 13m, 19m, 27m, 33m, 41m, 47m, 55m]}
  rake:
    receiver: cab
    train: goods
    vehicles:
      - {name: wagon1, sense: [[a1, a1_twin], [b1, b1_twin]], holding: c1, oscillator: g1_a and g1_b}
      - {name: wagon2, sense: [[a2, a2_twin], [b2, b2_twin]], holding: c2, oscillator: g2_a and g2_b, turned: true}
      - {name: wagon3, sense: [[a3, a3_twin], [b3, b3_twin]], holding: c3, oscillator: g3_a and g3_b}
  timetable:
    - {at: 2s, press: {input: t3, for: 1.5s}}
    - {at: 6s, press: ack}
    - {at: 7s, every: 40s, run: {train: goods, speed: 60km/h}}
