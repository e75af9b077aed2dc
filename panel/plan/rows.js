// Gives each line and node its height, counted in levels from the top.
//
// A line is level, but for a diagonal at each end where it is a branch. Lines that run straight
// through a junction share their level.

import { lengthOf } from './network.js';
import { Spacing } from './spacing.js';

/** @import {Step} from './sweep.js' */
/** @import {Line, Node} from './unfold.js' */

/**
 * @typedef {object} Rows
 * @property {(part: Line | Node) => number} level
 * @property {(line: Line) => number} run The width that its diagonals take for each level.
 * @property {Set<Line>} crossovers Lines that should be one diagonal, with no level part.
 */

export const LEVEL_HEIGHT = 25;
const LEVELS_IN_A_ROW = 4;
const RUN = 18;
/** A crossover has room for a joint or a head, and a name on each side of it. */
const MOST_MARKS_ON_A_DIAGONAL = 3;

/** @param {Line} line */
function fitsOnDiagonal({ marks }) {
  const inner = marks.slice(1, -1);
  return inner.length <= MOST_MARKS_ON_A_DIAGONAL && !inner.some((mark) => mark.needsLevel);
}

/** The lines that pass a node without a bend. In a scissors crossover, none does. @param {Node} node */
function straightThrough({ junction, ins, outs }) {
  // A branch is the first of two lines.
  if (junction?.kind !== 'diamond') return [...ins.slice(-1), ...outs.slice(-1)];
  const tracks = [0, 1].map((index) => {
    const lines = [ins[index], outs[index]];
    const slants = lines.map((line, end) => {
      const leg = fitsOnDiagonal(line) && line.ports[end]?.leg;
      return leg === 'reverse' ? 2 : Number(leg === 'through');
    });
    const length = lengthOf(lines.flatMap((line) => line.pieces));
    return { lines, slant: slants[0] + slants[1], length };
  });
  if (tracks.every(({ slant }) => slant === 4)) return [];
  return tracks.sort((a, b) => a.slant - b.slant || b.length - a.length)[0].lines;
}

/** @param {Step[]} steps @returns {Rows} */
export function placeRows(steps) {
  /** Parts that share a level have the same number. @type {Map<Line | Node, number>} */
  const strands = new Map();
  /** @param {Line | Node} part */
  const strand = (part) => strands.get(part) ?? 0;
  /** At its two ends, a line goes down (1), up (-1) or straight on. @type {Map<Line, number[]>} */
  const slopes = new Map();
  /** The legs of scissors crossovers. @type {Set<Line>} */
  const scissors = new Set();
  for (const { node, ins, outs } of steps) {
    const straight = straightThrough(node);
    const before = ins.find((line) => straight.includes(line));
    strands.set(node, before ? strand(before) : strands.size);
    outs.forEach((line, index) => {
      strands.set(line, straight.includes(line) ? strand(node) : strands.size);
      slopes.set(line, [straight.includes(line) ? 0 : 2 * index - 1]);
    });
    ins.forEach((line, index) => slopes.get(line)?.push(line === before ? 0 : 1 - 2 * index));
    if (straight.length === 0) for (const line of [...ins, ...outs]) scissors.add(line);
  }
  const crossovers = new Set(
    [...slopes].flatMap(([line, [a, b]]) => (a * b > 0 && fitsOnDiagonal(line) ? [line] : [])),
  );

  /** The levels that a line keeps free on each side. @param {Line} line */
  const margin = (line) => {
    if (!crossovers.has(line)) return LEVELS_IN_A_ROW / 2;
    return scissors.has(line) ? -1 : 0;
  };
  const spacing = new Spacing(strands.size);
  /** @type {Line[]} */
  const lines = [];
  for (const { above, ins, outs } of steps) {
    lines.splice(above, ins.length, ...outs);
    const near = lines.slice(Math.max(0, above - 1), above + outs.length + 1);
    near.slice(1).forEach((lower, index) => {
      const upper = near[index];
      spacing.keepApart(strand(upper), strand(lower), Math.max(1, margin(upper) + margin(lower)));
    });
  }
  const diagonals = [...slopes]
    .sort(([a], [b]) => margin(a) - margin(b))
    .flatMap(([line, ends]) =>
      ends.flatMap((slope, end) => {
        const pair = [strand(line.nodes[end]), strand(line)];
        return slope === 0 ? [] : [slope > 0 === (end === 0) ? pair : pair.reverse()];
      }),
    );
  for (const [upper, lower] of diagonals) spacing.keepApart(upper, lower, 1);
  for (const [upper, lower] of diagonals) spacing.pullTogether(upper, lower, 1);
  return {
    level: (part) => spacing.places[strand(part)],
    run: (line) => (scissors.has(line) ? 2 * RUN : RUN),
    crossovers,
  };
}
