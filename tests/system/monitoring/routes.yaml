# Two routes oppose each other over one track circuit, and a third goes on from the first.
version: 1
name: routes
inputs: { tc_west: {}, tc_line: {}, tc_east: {} }
sections:
  west: { circuit: tc_west }
  line: { circuit: tc_line }
  east: { circuit: tc_east }
signals: { up: {}, down: {}, up_end: {}, down_end: {} }
routes:
  eastward: { from: up, to: up_end, sections: [line], approach: [west] }
  westward: { from: down, to: down_end, sections: [line], approach: [east] }
  onward: { from: up_end, to: main.east, sections: [east], approach: [line] }
outputs:
  up_go: { when: up.proceed }
  down_go: { when: down.proceed }
