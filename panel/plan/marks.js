// What is drawn along each track, and how many pixels it needs.

import { LETTER_WIDTH, SMALL_LETTER_WIDTH, middle } from './geometry.js';
import { groupBy, lengthOf } from './network.js';

/** @import {Layout, Stretch} from '../types.js' */
/** @import {Piece} from './network.js' */

/**
 * @typedef {object} Mark
 * @property {number} at
 * @property {number} half Half the width of its symbol.
 * @property {number} before The room for its caption, on the side of the lower positions.
 * @property {number} after
 * @property {boolean} needsLevel It cannot stand on a diagonal.
 * @property {boolean} isLandmark It is on the ground, and is not only a label.
 */

const SYMBOL = { half: 18, before: 0, after: 0, needsLevel: false, isLandmark: true };
const JOINT = { ...SYMBOL, half: 5 };
/** Room for a counted section's name, state and count. */
const HALF_PLATE = 97;

/** The tracks that a road crosses. @param {Layout} layout @param {Layout['roads'][number]} road */
export function tracksUnder({ tracks }, road) {
  return tracks.filter(({ name, from, to }) =>
    road.track ? name === road.track : from <= road.to && road.from <= to,
  );
}

/** The stretch that carries a section's name. @template {Stretch} S @param {S[]} stretches */
export function longest(stretches) {
  return stretches.reduce((best, next) =>
    next.to - next.from > best.to - best.from ? next : best,
  );
}

/** @param {Layout} layout @returns {(Mark & {track: string})[]} */
function symbols(layout) {
  const heads = groupBy(layout.heads, ({ track }) => track);
  const contacts = layout.pedals.filter(
    ({ track, from, to }) => !heads.get(track)?.some((head) => head.from <= from && to <= head.to),
  );
  return [
    ...[...layout.heads, ...contacts].map((it) => ({ ...SYMBOL, track: it.track, at: middle(it) })),
    ...layout.signals.map(({ name, track, at, heading }) => {
      const caption = 28 + Math.max(name.length, 'on sight'.length) * LETTER_WIDTH;
      const behind = heading === 'east' ? 'before' : 'after';
      return { ...SYMBOL, track, at, [behind]: Math.round(caption), needsLevel: true };
    }),
    ...layout.roads.flatMap((road) =>
      tracksUnder(layout, road).map(({ name, from, to }) => {
        const at = Math.max(from, Math.min(to, middle(road)));
        return { ...SYMBOL, track: name, at, needsLevel: true };
      }),
    ),
  ];
}

export class Marks {
  #byTrack;
  /** Every attempt at an arrangement asks for much the same pieces. @type {Map<string, Mark[]>} */
  #known = new Map();

  /** @param {Layout} layout */
  constructor(layout) {
    const marks = symbols(layout);
    const busy = groupBy([...marks, ...layout.points], ({ track }) => track);
    /** Things closer than this many metres are at one place. A model railway has a finer grain. */
    this.grain = Math.min(1, Math.max(...layout.tracks.map(({ from, to }) => to - from)) / 1000);
    for (const stretches of groupBy(layout.sections, ({ name }) => name).values()) {
      const { name, track, from, to, circuit } = longest(stretches);
      const label = { ...SYMBOL, track, at: middle({ from, to }), isLandmark: false };
      if (circuit) {
        const joints = stretches.flatMap((it) => [it.from, it.to].map((at) => ({ ...it, at })));
        marks.push(...joints.map(({ track, at }) => ({ ...JOINT, track, at })));
        marks.push({ ...label, half: Math.round((name.length * SMALL_LETTER_WIDTH) / 2) + 2 });
      } else if (
        !busy.get(track)?.some(({ at }) => at > from + this.grain && at < to - this.grain)
      ) {
        marks.push({ ...label, half: HALF_PLATE });
      }
    }
    this.#byTrack = groupBy(marks, ({ track }) => track);
  }

  /**
   * The marks by their distance along some pieces. There is always one at each end.
   * @param {Piece[]} pieces
   * @returns {Mark[]}
   */
  along(pieces) {
    const key = pieces.map(({ track, from, to, way }) => `${track} ${from} ${to} ${way}`).join();
    const marks = this.#known.get(key) ?? this.#gather(pieces);
    this.#known.set(key, marks);
    return marks;
  }

  /** @param {Piece[]} pieces */
  #gather(pieces) {
    const all = [];
    let start = 0;
    for (const { track, from, to, way } of pieces) {
      for (const mark of this.#byTrack.get(track) ?? []) {
        if (mark.at < from || mark.at > to) continue;
        if (way > 0) all.push({ ...mark, at: start + mark.at - from });
        else
          all.push({ ...mark, at: start + to - mark.at, before: mark.after, after: mark.before });
      }
      start += to - from;
    }
    const marks = [{ ...JOINT, at: 0 }];
    const end = { ...JOINT, at: lengthOf(pieces) };
    for (const mark of all.sort((a, b) => a.at - b.at)) {
      const same = [marks[marks.length - 1], end].find(
        (it) => Math.abs(it.at - mark.at) < this.grain,
      );
      if (same) absorb(same, mark);
      else marks.push(mark);
    }
    return [...marks, end];
  }
}

/** @param {Mark} mark @param {Mark} other */
function absorb(mark, other) {
  mark.half = Math.max(mark.half, other.half);
  mark.before = Math.max(mark.before, other.before);
  mark.after = Math.max(mark.after, other.after);
  mark.needsLevel ||= other.needsLevel;
  mark.isLandmark ||= other.isLandmark;
}

/** The least width between each mark and the next. @param {Mark[]} marks */
export function leastGaps(marks) {
  return marks.slice(1).map((next, index) => {
    const mark = marks[index];
    return Math.max(mark.half + next.half, mark.after + next.before);
  });
}
