# points.yaml with a button for each position. If detection is lost under lock, the drive is cut:
# the points are not driven back, because a wheel may be standing on the blades.
version: 1
name: points-by-buttons

inputs:
  wx: {line: 17, debounce: 2ms}
  wy: {line: 27, debounce: 2ms}
  mx: {line: 23, debounce: 2ms}
  my: {line: 24, debounce: 2ms}
  lx: {line: 20, debounce: 2ms}
  ly: {line: 21, debounce: 2ms}
  approaching: {line: 25}
  lies_normal: {line: 19, active: low}
  lies_reverse: {line: 26, active: low}
  normal_button: {line: 12, active: low}
  reverse_button: {line: 16, active: low}
  key: {line: 22, active: low}

heads:
  west: {pedals: [wx, wy]}
  main_end: {pedals: [mx, my]}
  loop_end: {pedals: [lx, ly]}

sections:
  throat: {in: [west], out: [main_end, loop_end], reset: {key: key}}

points:
  p1:
    request_normal: normal_button
    request_reverse: reverse_button
    normal: lies_normal
    reverse: lies_reverse
    lock: not (free or retry)
    lost_under_lock: cut
    throw_time: 6s
    acknowledge: key

relays:
  free: {when: throat.clear and not approaching}
  retry: {when: key and (throat.clear or throat.caution) and not (lies_normal or lies_reverse)}

outputs:
  to_normal: {line: 5, active: low, when: p1.drive_normal}
  to_reverse: {line: 6, active: low, when: p1.drive_reverse}
  home:
    line: 7
    active: low
    when: (throat.clear or throat.caution) and (p1.normal or p1.reverse)

never:
  both_drives: to_normal and to_reverse

layout:
  tracks:
    main: {from: 0m, to: 400m}
    loop: {from: 250m, to: 400m}
  pedals:
    wx: {at: 200m, bounce: 1ms}
    wy: {at: 200.1m, bounce: 1ms}
    mx: {at: 300m, bounce: 1ms}
    my: {at: 300.1m, bounce: 1ms}
    lx: {at: 300m, track: loop, bounce: 1ms}
    ly: {at: 300.1m, track: loop, bounce: 1ms}
  points:
    p1: {at: 250m, branch: loop, drive_normal: to_normal, drive_reverse: to_reverse,
         normal: lies_normal, reverse: lies_reverse, throw_time: 3s}
  cables:
    approaching: {from: 0m, to: 210m}
  signals:
    home: {at: 190m, heading: east, proceed: home}
  timetable:
    - {at: 1s, press: key}
    - {at: 2s, every: 45s, run: {train: en1991-d10, speed: 50km/h}}
    - {at: 42s, every: 90s, press: reverse_button}
    - {at: 87s, every: 90s, press: normal_button}
