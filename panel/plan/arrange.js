// Finds a flat arrangement of the layout, with few cuts. It does not depend on the page's width.
//
// The fewest cuts are hard to find, so it makes a number of attempts and keeps the best. They are
// seeded, so a layout always looks the same.

import { Columns } from './columns.js';
import { sum } from './geometry.js';
import { Marks } from './marks.js';
import { Network, lengthOf } from './network.js';
import { LEVEL_HEIGHT, placeRows } from './rows.js';
import { sweep } from './sweep.js';
import { Unfolding, positionsOnAxis } from './unfold.js';

/** @import {Layout} from '../types.js' */
/** @import {Link} from './network.js' */
/** @import {Rows} from './rows.js' */
/** @import {Step} from './sweep.js' */
/** @import {Line} from './unfold.js' */

/** @typedef {{network: Network, steps: Step[], rows: Rows, columns: Columns}} Arrangement */

/** The number of attempts times the number of links. */
const EFFORT = 3000;
const MOST_ATTEMPTS = 120;

/** A linear congruential generator, from 0 to 1. @param {number} seed */
export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/**
 * The first attempt draws every siding at its true length, and gives up if one is in the way.
 * The second shortens such sidings. The later ones also make their choices at random.
 * @param {Network} network
 * @param {Marks} marks
 * @param {number} attempt
 * @param {() => number} random
 * @param {number} mostCuts
 */
function flatten(network, marks, attempt, random, mostCuts) {
  const whim = attempt < 2 ? () => 0 : random;
  // A long link is the best to cut, and a cut at a join parts no track.
  /** @type {Map<Link, number>} */
  const ease = new Map();
  for (const link of network.links.filter(({ ports }) => ports[0] && ports[1])) {
    const length = lengthOf(link.pieces) + marks.grain;
    ease.set(link, Math.log(length) + (link.pieces.length > 1 ? 4 : 0) + 6 * whim());
  }
  /** @param {Link} a @param {Link} b */
  const byEase = (a, b) => (ease.get(a) ?? 0) - (ease.get(b) ?? 0);
  const unfolding = new Unfolding(network, marks, [...ease.keys()].sort(byEase), whim);
  const { cuts } = unfolding;
  /** @param {Line[]} suspects */
  const cutOne = (suspects) => {
    const whole = suspects.filter(({ link }) => attempt > 0 && ease.has(link) && !cuts.has(link));
    const line = whole.sort((a, b) => byEase(a.link, b.link)).at(-1);
    if (line) cuts.add(line.link);
    return line;
  };
  for (let known = -1; known < cuts.size && cuts.size <= mostCuts;) {
    known = cuts.size;
    const nodes = unfolding.nodes();
    const onAxis = positionsOnAxis(nodes);
    // A line of no length would leave the order of its two nodes open.
    const isOrdered = nodes.every(({ outs }) => outs.every(({ pieces }) => lengthOf(pieces) > 0));
    const positions = isOrdered ? onAxis : null;
    for (const [node, at] of positions ?? []) node.wish = at;
    const steps = sweep(nodes, attempt > 0, cutOne, whim, random);
    if (steps) return { steps, positions, cuts };
  }
  return null;
}

/** Roughly in pixels: a good diagram is small, and has short lines and few bends. @param {Arrangement} arrangement */
function ugliness({ steps, rows, columns }) {
  const { width, x } = columns.place(0);
  const lines = steps.flatMap(({ outs }) => outs);
  const levels = lines.map(rows.level);
  const costs = lines.map((line) => {
    const [span, diagonals] = [x(line.nodes[1]) - x(line.nodes[0]), sum(columns.diagonals(line))];
    const isBent = rows.crossovers.has(line) ? span > diagonals : diagonals > 0;
    const partsTrack = line.link.pieces.length === 1 && line.nodes.some((node) => node.cut);
    const mirrored = line.pieces.filter(({ way }) => way < 0).length;
    return span / 4 + 20 * mirrored + diagonals + (isBent ? 100 : 0) + (partsTrack ? 200 : 0);
  });
  return width + (Math.max(...levels) - Math.min(...levels)) * LEVEL_HEIGHT + sum(costs);
}

/** @param {Layout} layout @returns {Arrangement} */
export function arrange(layout) {
  const [network, marks, random] = [new Network(layout), new Marks(layout), seeded(1)];
  const attempts = Math.min(MOST_ATTEMPTS, EFFORT / network.links.length);
  let best = null;
  for (let attempt = 0; attempt < attempts || !best; attempt++) {
    /** @type {ReturnType<typeof flatten>} */
    const flat = flatten(network, marks, attempt, random, best?.cuts ?? Infinity);
    if (!flat) continue;
    const { steps, positions } = flat;
    const [rows, cuts] = [placeRows(steps), flat.cuts.size];
    const aligned = positions && new Columns(steps, rows, positions, marks.grain);
    const isAligned = Boolean(aligned?.isPossible);
    const columns = aligned?.isPossible ? aligned : new Columns(steps, rows, null, marks.grain);
    const arrangement = { network, steps, rows, columns };
    if (isAligned && cuts === 0) return arrangement;
    // A common ruler is worth more than any saving of room.
    const cost = ugliness(arrangement) * (isAligned ? 0.1 : 1);
    if (!best || cuts < best.cuts || cost < best.cost) best = { arrangement, cuts, cost };
  }
  return best.arrangement;
}
