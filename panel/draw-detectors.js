// What feels for trains beside the rail: heads, contacts and cables.

import { setAttributes, svg } from './dom.js';
import { beside, interpolate, middle, pathOf } from './plan/geometry.js';
import { UNKNOWN, plain } from './readings.js';
import { around } from './sheet.js';

/** @import {Bench} from './bench.js' */
/** @import {Point} from './plan/geometry.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Rig} from './types.js' */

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
    sheet.reserve({ left: x - 7, right: x + 7, top: y, bottom: y + 18 });
    sheet.callOut(pedal.name, [x, y]);
  }
  for (const head of layout.heads) {
    const { at, way } = sheet.plan.spot(head.track, middle(head));
    const [x, y] = at;
    sheet.layers.symbols.append(svg('path', { class: 'joint', d: `M${x} ${y - 8}v16` }));
    (pedalsOf.get(head.name) ?? []).forEach((pedal, index, all) => {
      light(
        svg('circle', { cx: x + (index - (all.length - 1) / 2) * 11 * way, cy: y + 13, r: 4 }),
        pedal,
      );
    });
    sheet.reserve({ left: x - 11, right: x + 11, top: y, bottom: y + 18 });
    sheet.callOut(head.name, [x, y]);
  }
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawCables(sheet, layout) {
  for (const cable of layout.cables) {
    const lines = sheet.plan.trace(cable).map((line) => beside(line, 12));
    const [line] = lines;
    const [west, east] = [line[0][0], line[line.length - 1][0]];
    const shape = svg('path', { class: 'cable', d: pathOf(...lines) });
    sheet.layers.ground.append(shape);
    /** @param {Point} end */
    const terminal = ([cx, cy]) => svg('circle', { class: 'terminal', cx, cy, r: 2.5 });
    sheet.layers.ground.append(...lines.flatMap((it) => [it[0], it[it.length - 1]]).map(terminal));
    /** @param {Bench} bench */
    const read = (bench) => {
      if (!bench.frame) return UNKNOWN;
      if (cable.guards && bench.isOn(`${cable.guards}.brake`)) return plain('BRAKE', 'danger');
      return bench.isOn(cable.name) ? plain('train', 'active') : plain('free', 'idle');
    };
    const x = (west + east) / 2;
    const y = interpolate(line, x);
    const wishes = around(x, [y + 25, y + 41, y - 70], (east - west) * 0.4);
    const name = cable.guards ?? cable.name;
    sheet.caption(name, UNKNOWN.word.length, wishes, null, read);
    sheet.painters.push((bench) => setAttributes(shape, { 'data-tone': read(bench).tone }));
  }
}
