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

/** A rig of inputs and outputs that its parts add to. JSON is YAML too. */
function emptyRig() {
  /** @returns {Record<string, unknown>} */
  const table = () => ({});
  const layout = {
    tracks: table(),
    points: table(),
    track_circuits: table(),
    signals: table(),
    pedals: table(),
  };
  const blocks = { sections: table(), points: table(), signals: table(), routes: table() };
  const rig = { version: 1, name: 'station', inputs: table(), outputs: table(), ...blocks, layout };
  /** @param {string} name @param {object} block @param {object} place */
  const addPoints = (name, block, place) => {
    const contacts = { normal: `${name}_n`, reverse: `${name}_r` };
    const drives = { drive_normal: `${name}_to_n`, drive_reverse: `${name}_to_r` };
    for (const input of Object.values(contacts)) rig.inputs[input] = { active: 'low' };
    for (const [order, output] of Object.entries(drives))
      rig.outputs[output] = { when: `${name}.${order}` };
    rig.points[name] = { ...contacts, ...block };
    layout.points[name] = { ...contacts, ...drives, ...place };
  };
  return { rig, addPoints };
}

/** Two lines with a crossover, all on one axis. */
export function crossoverRig() {
  const { rig, addPoints } = emptyRig();
  const line = { from: '0m', to: '1000m' };
  rig.inputs.lever = { active: 'low' };
  rig.layout.tracks = { down: line, up: line, crossover: { from: '200m', to: '260m' } };
  for (const [track, at] of Object.entries({ down: '200m', up: '260m' })) {
    addPoints(`${track}_points`, { request_reverse: 'lever' }, { track, at, branch: 'crossover' });
  }
  return scratchFile(
    'crossover.yaml',
    JSON.stringify({ ...rig, layout: { ...rig.layout, buffers: ['up.west'] } }),
  );
}

/**
 * Passing loops in a row, each with five sections and two routes. Every track begins at 0 m.
 * @param {number} count
 * @param {'circuit' | 'counted'} platform The kind of the sections `m0` and on, on the main line.
 */
export function chainOfLoops(count, platform = 'circuit') {
  const { rig, addPoints } = emptyRig();
  const { layout } = rig;
  const joins = [];
  for (let n = 0; n < count; n++) {
    const [track, loop] = [`line${n}`, `side${n}`];
    layout.tracks[track] = { from: '0m', to: '1000m' };
    layout.tracks[loop] = { from: '0m', to: '500m' };
    if (n > 0) joins.push([`line${n - 1}.east`, `${track}.west`]);
    addPoints(`pw${n}`, { section: `w${n}` }, { track, at: '450m', branch: `${loop}.west` });
    addPoints(`pe${n}`, { section: `e${n}` }, { track, at: '950m', branch: `${loop}.east` });
    const circuits = {
      a: [{ track, to: '400m' }],
      w: [
        { track, from: '400m', to: '500m' },
        { track: loop, to: '50m' },
      ],
      l: [{ track: loop, from: '50m', to: '450m' }],
      e: [
        { track, from: '900m' },
        { track: loop, from: '450m' },
      ],
      ...(platform === 'circuit' && { m: [{ track, from: '500m', to: '900m' }] }),
    };
    for (const [letter, stretches] of Object.entries(circuits)) {
      rig.inputs[`tc_${letter}${n}`] = {};
      rig.sections[`${letter}${n}`] = { circuit: `tc_${letter}${n}` };
      layout.track_circuits[`tc_${letter}${n}`] = stretches;
    }
    if (platform === 'counted') {
      rig.sections[`m${n}`] = { in: [`in${n}`], out: [`out${n}`] };
      for (const [pedal, at] of Object.entries({ in: '500m', out: '900m' })) {
        rig.inputs[`${pedal}${n}`] = {};
        layout.pedals[`${pedal}${n}`] = { track, at };
      }
    }
    const signals = {
      home: { track, at: '390m' },
      main_exit: { track, at: '890m' },
      loop_exit: { track: loop, at: '440m' },
    };
    for (const [name, place] of Object.entries(signals)) {
      rig.signals[`${name}${n}`] = {};
      rig.outputs[`${name}${n}_go`] = { when: `${name}${n}.proceed` };
      layout.signals[`${name}${n}`] = { ...place, proceed: `${name}${n}_go` };
    }
    for (const [name, lie] of Object.entries({ main: 'normal', loop: 'reverse' })) {
      const way = {
        sections: [`w${n}`, `${name[0]}${n}`],
        points: { [`pw${n}`]: lie },
        approach: [`a${n}`],
        overlap: { sections: [`e${n}`], points: { [`pe${n}`]: lie } },
      };
      rig.routes[`${name}${n}`] = { from: `home${n}`, to: `${name}_exit${n}`, ...way };
    }
  }
  return scratchFile('loops.yaml', JSON.stringify({ ...rig, layout: { ...layout, joins } }));
}
