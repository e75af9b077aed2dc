// The permanent way: rails, their ends, and points.

import { setAttributes, svg } from './dom.js';
import { clip, middle, pathOf } from './plan/geometry.js';
import { groupBy } from './plan/network.js';
import { UNKNOWN, plain, readBlock } from './readings.js';
import { around, smallSize } from './sheet.js';

/** @import {Bench} from './bench.js' */
/** @import {Point} from './plan/geometry.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout} from './types.js' */

/** Half the width of the widest line that is drawn along a rail. */
const HALF_RAIL = 8;
/** A diagonal is reserved in steps of this height, which leaves its corners to labels. */
const STEP = 10;

/** @param {Sheet} sheet @param {number} headroom Kept free for trains. */
export function drawRails(sheet, headroom) {
  for (const { course } of sheet.plan.lines) {
    sheet.layers.track.append(svg('path', { class: 'rail', d: pathOf(course) }));
    course.slice(1).forEach(([x1, y1], index) => {
      const [x0, y0] = course[index];
      const steps = Math.max(1, Math.round(Math.abs(y1 - y0) / STEP));
      for (let step = 0; step < steps; step++) {
        const [left, right] = [step, step + 1].map((n) => x0 + ((x1 - x0) * n) / steps);
        const ys = [step, step + 1].map((n) => y0 + ((y1 - y0) * n) / steps);
        const top = Math.min(...ys) - (y0 === y1 ? headroom : HALF_RAIL);
        sheet.reserve({ left, right, top, bottom: Math.max(...ys) + HALF_RAIL });
      }
    });
  }
}

/** A buffer stop is a bracket. Where the plan is cut, the two ends have tags with the same letter. @param {Sheet} sheet @param {Layout} layout */
export function drawEnds(sheet, layout) {
  const buffers = new Set(layout.buffers);
  for (const { name, at, way, cut } of sheet.plan.ends) {
    const [x, y] = at;
    if (cut) {
      const title = svg('title', {}, `The track goes on at the other ${cut}.`);
      const d = `M${x} ${y - 10}h${way * 21}l${way * 9} 10l${way * -9} 10H${x}z`;
      sheet.layers.symbols.append(svg('path', { class: 'cut', d }, title));
      sheet.write([x + way * 12, y], cut).classList.add('cut');
    } else if (buffers.has(name)) {
      const d = `M${x + way * 7} ${y - 10}H${x}v20h${way * 7}`;
      sheet.layers.symbols.append(svg('path', { class: 'buffer', d }, svg('title', {}, name)));
    } else continue;
    const [left, right] = [x - way * 2, x + way * (cut ? 30 : 8)].sort((a, b) => a - b);
    sheet.reserve({ left, right, top: y - 11, bottom: y + 11 });
  }
}

/** A track is named where there is room, unless it is only a part of one track circuit. @param {Sheet} sheet @param {Layout} layout */
export function nameTracks(sheet, layout) {
  if (layout.tracks.length < 2) return;
  const topRow = Math.min(...sheet.plan.lines.flatMap(({ course }) => course.map(([, y]) => y)));
  const sections = groupBy(layout.sections, ({ track }) => track);
  for (const track of layout.tracks) {
    const own = sections.get(track.name) ?? [];
    if (own.some(({ circuit, from, to }) => circuit && from <= track.from && track.to <= to))
      continue;
    const size = smallSize(track.name);
    const ends = sheet.plan.trace({ ...track, track: track.name }).flatMap((line) =>
      line.slice(1).flatMap(([right, y], index) => {
        const [left, isLevel] = [line[index][0], line[index][1] === y];
        if (!isLevel || right - left < Math.max(2 * size[0], 100)) return [];
        const xs = [left + size[0] / 2, right - size[0] / 2, middle({ from: left, to: right })];
        return xs.map((x) => [x, y]);
      }),
    );
    // A siding is named at its free end. Above any row but the top one, a name would seem to belong
    // to the next track.
    const free = sheet.plan.ends.find(({ name }) => name.startsWith(`${track.name}.`))?.at[0] ?? 0;
    const wishes = ends
      .sort(([a], [b]) => Math.abs(a - free) - Math.abs(b - free))
      .flatMap(([x, y]) => around(x, y === topRow ? [y + 29, y - 48] : [y + 29], 0));
    const at = sheet.find(size, wishes);
    if (at) sheet.write(at, track.name).classList.add('aside');
  }
}

/** The leg that is not set has a gap, and without detection both have. @param {Sheet} sheet @param {Set<string>} controlled The points that are blocks. */
export function drawPoints(sheet, controlled) {
  for (const legs of sheet.plan.legs().values()) {
    const [{ junction, at }] = legs;
    if (junction.kind !== 'points') continue;
    const [{ name }, [x, y]] = [junction, at];
    const gaps = legs
      .filter(({ leg }) => leg !== 'toe')
      .map(({ leg, course, way }) => {
        const xs = (leg === 'normal' ? [14, 30] : [10, 20]).map((reach) => x + way * reach);
        const shape = svg('path', { class: 'gap', d: pathOf(clip(course, xs)) });
        return { leg, shape: sheet.layers.symbols.appendChild(shape) };
      });
    const pivot = sheet.layers.symbols.appendChild(
      svg('circle', { class: 'pivot', cx: x, cy: y, r: 5 }),
    );
    /** Points that no block detects can still be seen on a simulated bench. @param {Bench} bench */
    const read = (bench) => {
      if (controlled.has(name)) return readBlock(bench, name);
      const lie = bench.frame?.railway?.points[name];
      return lie ? plain(lie, 'idle') : UNKNOWN;
    };
    /** @type {Point[]} */
    const wishes = [...around(x, [y + 37], 28), ...around(x, [y + 37, y - 57], 48)];
    sheet.caption(name, 'undetected'.length, wishes, at, read);
    sheet.painters.push((bench) => {
      const { word, tone } = read(bench);
      setAttributes(pivot, { 'data-tone': tone });
      for (const { leg, shape } of gaps) {
        setAttributes(shape, { visibility: word === leg ? 'hidden' : 'visible' });
      }
    });
  }
}
