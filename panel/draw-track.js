// The permanent way: tracks, sections, points, and what feels for trains.

import { setAttributes, svg } from './dom.js';
import { beside, middle, pathOf } from './plan.js';
import { UNKNOWN, plain, readBlock } from './readings.js';
import { LETTER_WIDTH, around } from './sheet.js';

/** @import {Bench} from './bench.js' */
/** @import {Point} from './plan.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Rig, Tone} from './types.js' */

/** Where sections overlap, the later of these is seen. @type {Tone[]} */
const BY_RESTRICTION = ['clear', 'caution', 'unknown', 'danger', 'fault'];

/** @param {Sheet} sheet @param {Layout} layout @param {number} headroom Kept free for trains. */
export function drawTracks(sheet, layout, headroom) {
  for (const track of layout.tracks) {
    const line = sheet.plan.line(track.name, track);
    sheet.layers.track.append(svg('path', { class: 'rail', d: pathOf(line) }));
    line.slice(1).forEach(([x1, y1], index) => {
      const [x0, y0] = line[index];
      // A slope is reserved in steps, which leaves its corners to labels.
      const steps = y0 === y1 ? 1 : 6;
      for (let step = 0; step < steps; step++) {
        const [left, right] = [step, step + 1].map((n) => x0 + ((x1 - x0) * n) / steps);
        const ys = [step, step + 1].map((n) => y0 + ((y1 - y0) * n) / steps);
        const above = steps === 1 ? headroom : 8;
        sheet.reserve({ left, right, top: Math.min(...ys) - above, bottom: Math.max(...ys) + 16 });
      }
    });
  }
}

/** @param {Sheet} sheet @param {Layout} layout */
export function nameTracks(sheet, layout) {
  if (layout.tracks.length < 2) return;
  for (const { name, from, to } of layout.tracks) {
    const y = sheet.plan.row(name);
    const level = sheet.plan.line(name, { from, to }).filter((point) => point[1] === y);
    const half = (name.length * LETTER_WIDTH) / 2;
    const [west, east] = [level[0][0] + half, level[level.length - 1][0] - half];
    // A siding is named at its free end.
    const x = sheet.plan.point(name, from)[1] === y ? west : east;
    const at = sheet.claim(name.length, [[x, y === 0 ? y + 28 : y - 50]]);
    sheet.write(at, name).classList.add('aside');
  }
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawSections(sheet, layout) {
  const layers = new Map(BY_RESTRICTION.map((tone) => [tone, svg('g', { 'data-tone': tone })]));
  sheet.layers.track.append(...layers.values());
  for (const stretch of layout.sections) {
    const d = pathOf(sheet.plan.line(stretch.track, stretch));
    const shape = svg(
      'g',
      {},
      svg('path', { class: 'bed', d }),
      svg('path', { class: 'section', d }),
    );
    sheet.painters.push((bench) => {
      const layer = layers.get(readBlock(bench, stretch.name).tone);
      if (shape.parentNode !== layer) layer?.append(shape);
    });
  }
}

/** The leg that is not set has a gap, and without detection both have. @param {Sheet} sheet @param {Rig} rig @param {Layout} layout */
export function drawPoints(sheet, rig, layout) {
  for (const { name, track, branch, at, facing } of layout.points) {
    const [x, y] = sheet.plan.point(track, at);
    const way = facing === 'east' ? 1 : -1;
    /** @param {string} leg @param {number[]} reach */
    const gap = (leg, reach) => {
      const d = pathOf(reach.map((dx) => sheet.plan.over(leg, x + way * dx)));
      return sheet.layers.symbols.appendChild(svg('path', { class: 'gap', d }));
    };
    const gaps = { normal: gap(track, [10, 30]), reverse: gap(branch, [7, 19]) };
    const pivot = sheet.layers.symbols.appendChild(
      svg('circle', { class: 'pivot', cx: x, cy: y, r: 5 }),
    );
    const isControlled = rig.points.some((points) => points.name === name);
    /** Points that no block detects can still be seen on a simulated bench. @param {Bench} bench */
    const read = (bench) => {
      if (isControlled) return readBlock(bench, name);
      const lie = bench.frame?.railway?.points[name];
      return lie ? plain(lie, 'idle') : UNKNOWN;
    };
    sheet.caption(name, 'undetected'.length, around(x, [y + 36, y + 52], 24), read);
    sheet.painters.push((bench) => {
      const { word, tone } = read(bench);
      setAttributes(pivot, { 'data-tone': tone });
      for (const [lie, shape] of Object.entries(gaps)) {
        setAttributes(shape, { visibility: word === lie ? 'hidden' : 'visible' });
      }
    });
  }
}

/** A head is a dot for each pedal, on a section's joint; a lone contact is a triangle. @param {Sheet} sheet @param {Rig} rig @param {Layout} layout */
export function drawDetectors(sheet, rig, layout) {
  const pedalsOf = new Map(rig.heads.map((head) => [head.name, head.pedals]));
  const inHeads = new Set(layout.heads.flatMap((head) => pedalsOf.get(head.name) ?? []));
  /** @param {SVGElement} shape @param {string} input */
  const light = (shape, input) => {
    shape.classList.add('pedal');
    shape.append(svg('title', {}, input));
    sheet.layers.symbols.append(shape);
    sheet.painters.push((bench) => {
      const tone = bench.wasWorked(input) ? 'caution' : 'idle';
      setAttributes(shape, { 'data-tone': bench.frame ? tone : 'unknown' });
    });
  };
  for (const pedal of layout.pedals.filter(({ name }) => !inHeads.has(name))) {
    const [x, y] = sheet.plan.point(pedal.track, middle(pedal));
    light(svg('path', { d: `M${x} ${y + 6}l6 11h-12z` }), pedal.name);
    sheet.callOut(pedal.name, [x, y]);
  }
  for (const head of layout.heads) {
    const [x, y] = sheet.plan.point(head.track, middle(head));
    sheet.layers.symbols.append(svg('path', { class: 'joint', d: `M${x} ${y - 8}v16` }));
    (pedalsOf.get(head.name) ?? []).forEach((pedal, index, all) => {
      light(
        svg('circle', { cx: x + (index - (all.length - 1) / 2) * 11, cy: y + 13, r: 4 }),
        pedal,
      );
    });
    sheet.callOut(head.name, [x, y]);
  }
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawCables(sheet, layout) {
  for (const cable of layout.cables) {
    const line = beside(sheet.plan.line(cable.track, cable), 12);
    const [west, east] = [line[0][0], line[line.length - 1][0]];
    const shape = svg('path', { class: 'cable', d: pathOf(line) });
    sheet.layers.ground.append(shape);
    /** @param {Point} end */
    const terminal = ([cx, cy]) => svg('circle', { class: 'terminal', cx, cy, r: 2.5 });
    sheet.layers.ground.append(terminal(line[0]), terminal(line[line.length - 1]));
    /** @param {Bench} bench */
    const read = (bench) => {
      if (!bench.frame) return UNKNOWN;
      if (cable.guards && bench.isOn(`${cable.guards}.brake`)) return plain('BRAKE', 'danger');
      return bench.isOn(cable.name) ? plain('train', 'active') : plain('free', 'idle');
    };
    const y = sheet.plan.row(cable.track);
    const wishes = around((west + east) / 2, [y + 36, y + 52, y - 58], (east - west) * 0.4);
    sheet.caption(cable.guards ?? cable.name, UNKNOWN.word.length, wishes, read);
    sheet.painters.push((bench) => setAttributes(shape, { 'data-tone': read(bench).tone }));
  }
}
