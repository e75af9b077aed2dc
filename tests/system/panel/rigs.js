// Rigs with no timetable, on which nothing happens unless a test does it.

import { scratchFile } from './harness.js';

export function rigWithoutLayout(name = 'bare') {
  return scratchFile(
    'bare.yaml',
    `version: 1
name: ${JSON.stringify(name)}
inputs: {entry: {}, exit: {}, key: {active: low}, lever: {active: low}}
sections:
  block: {in: [entry], out: [exit], reset: {key: key}}
relays:
  pulled: {when: lever}
outputs:
  line_clear: {when: block.clear}
never:
  pulled_while_clear: pulled and block.clear
`,
  );
}

/** Sections `s0` and on, end to end. @param {number} count */
export function longRig(count) {
  const joints = Array.from({ length: count + 1 }, (_, index) => index);
  /** @param {number[]} indices @param {(index: number) => string} line */
  const table = (indices, line) => indices.map((index) => `\n    ${line(index)}`).join('');
  return scratchFile(
    'long.yaml',
    `version: 1
name: long
inputs: ${table(joints, (n) => `p${n}: {}`)}
sections: ${table(joints.slice(0, -1), (n) => `s${n}: {in: [p${n}], out: [p${n + 1}]}`)}
layout:
  tracks: {main: {from: 0m, to: ${(count + 2) * 100}m}}
  pedals: ${table(joints, (n) => `p${n}: {at: ${(n + 1) * 100}m}`)}
`,
  );
}
