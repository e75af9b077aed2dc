// The track under a train, which may pass junctions and cuts.

import { chain, clip } from './geometry.js';

/** @import {Spot} from './plan.js' */

/**
 * The ends by which one wheel's line leads to the next wheel's: 0 is the left, and 1 the right.
 * @param {Spot} a
 * @param {Spot} b
 * @returns {number[]} Empty if the shortest way between them passes no end.
 */
function endsBetween(a, b) {
  /** @param {Spot} spot @param {number} end */
  const toEnd = ({ line, along }, end) => (end ? line.length - along : along);
  let best = { ends: /** @type {number[]} */ ([]), metres: Infinity };
  if (a.line === b.line) best.metres = Math.abs(a.along - b.along);
  a.line.nodes.forEach((node, endA) => {
    b.line.nodes.forEach((other, endB) => {
      const meet = node === other || (node.cut !== undefined && node.cut === other.cut);
      const metres = toEnd(a, endA) + toEnd(b, endB);
      if (meet && metres < best.metres) best = { ends: [endA, endB], metres };
    });
  });
  return best.ends;
}

/** The lines under a train, each from left to right. @param {Spot[]} wheels In the train's order. */
export function linesUnder(wheels) {
  const runs = [{ line: wheels[0].line, xs: [wheels[0].at[0]] }];
  wheels.slice(1).forEach((wheel, index) => {
    const before = wheels[index];
    const edges = endsBetween(before, wheel).map((end, which) => {
      const { course } = [before, wheel][which].line;
      return course[end * (course.length - 1)][0];
    });
    runs[runs.length - 1].xs.push(...edges.slice(0, 1));
    if (edges.length > 0 || wheel.line !== before.line)
      runs.push({ line: wheel.line, xs: edges.slice(1) });
    runs[runs.length - 1].xs.push(wheel.at[0]);
  });
  return chain(runs.map(({ line, xs }) => clip(line.course, xs)));
}
