# The patent's figure 1: one pedal at each end, so trains may run one way only.
#
#          entry                       exit
#   west ────┤──────── block ───────────┤────► east
#
# A single pedal cannot tell which way a wheel goes, nor that it has missed one.
# single-section.yaml can.
version: 1
name: figure-1

inputs:
  entry: {line: 17}
  exit: {line: 23}
  key: {line: 22, active: low}

sections:
  block:
    in: [entry]
    out: [exit]
    reset: {key: key}

outputs:
  line_clear: {line: 5, active: low, when: block.clear}

layout:
  tracks:
    main: {from: 0m, to: 160m}
  pedals:
    # Fed from the pedal's end, as in claims 2 and 3: a short drops the signal as a break does.
    entry: {at: 30m, length: 0.3m, bounce: 2ms, wiring: fed}
    exit: {at: 130m, length: 0.3m, bounce: 2ms, wiring: fed}
  timetable:
    - {at: 1s, press: key}
    - {at: 1.5s, every: 25s, run: {train: en1991-d10, speed: 80km/h}}
