// Puts the lines in order from top to bottom, at each node from left to right.

import { YES, not } from './choices.js';
import { Sides } from './sides.js';

/** @import {Line, Node} from './unfold.js' */

/**
 * A node, with its lines from top to bottom.
 * @typedef {{node: Node, above: number, ins: Line[], outs: Line[]}} Step `above` lines pass above it.
 */

/** Sides are chosen greedily, so one try can fail where another succeeds. */
const TRIES = 4;

/** @param {Node} a @param {Node} b */
const byWish = (a, b) => a.wish - b.wish || a.ins.length - b.ins.length;

/**
 * Where the choice is free, a new line goes to the nearer edge of the diagram, or else above.
 * @param {Sides} sides
 * @param {() => number} whim From 0 to 1. Above one half, it overrules that habit.
 * @returns {Step[] | Node} The node that has no place, if there is one.
 */
function chooseSides(sides, whim) {
  const choices = sides.choices.copy();
  /** @type {Line[]} */
  const lines = [];
  const steps = [];
  for (const node of sides.order) {
    let above = Math.min(...node.ins.map((line) => lines.indexOf(line)));
    const outs = [...node.outs];
    if (node.ins.length === 0) {
      const own = lines.map((line) => sides.isAbove(outs[0], line));
      const gaps = [...own.keys(), own.length].map((gap) => {
        return { gap, cost: whim() > 0.5 ? -whim() : Math.min(gap, own.length - gap) };
      });
      const found = gaps
        .sort((a, b) => a.cost - b.cost)
        .find(({ gap }) => choices.tie(own.map((side, at) => [side, not(YES, at < gap)])) < 0);
      if (!found) return node;
      above = found.gap;
    } else if (outs.length === 2) {
      const isFirstBelow = sides.isAbove(outs[1], outs[0]);
      const wanted = 2 * above >= lines.length !== whim() > 0.5;
      const isGranted = choices.tie([[isFirstBelow, not(YES, !wanted)]]) < 0;
      if (wanted === isGranted) outs.reverse();
    }
    steps.push({ node, above, outs, ins: lines.splice(above, node.ins.length, ...outs) });
  }
  return steps;
}

/** Moves each step as near to its wish as it can go without a crossing. @param {Step[]} steps */
function sortSteps(steps) {
  /** @param {Step} step */
  const growth = ({ ins, outs }) => outs.length - ins.length;
  for (let next = 1; next < steps.length; next++) {
    for (let at = next; at > 0 && byWish(steps[at - 1].node, steps[at].node) > 0; at--) {
      const [early, late] = [steps[at - 1], steps[at]];
      if (late.above + late.ins.length <= early.above) early.above += growth(late);
      else if (late.above >= early.above + early.outs.length) late.above -= growth(early);
      else break;
      [steps[at - 1], steps[at]] = [late, early];
    }
  }
  return steps;
}

/**
 * @param {Node[]} nodes
 * @param {boolean} mayShorten A siding may be made shorter, so that it is in nobody's way.
 * @param {(suspects: Line[]) => Line | undefined} cutOne Is offered the lines that are in the way.
 * @param {() => number} whim
 * @param {() => number} random
 * @returns {Step[] | null} Null if a line was in the way.
 */
export function sweep(nodes, mayShorten, cutOne, whim, random) {
  const sides = new Sides(nodes.toSorted(byWish), mayShorten, cutOne);
  if (!sides.isFlat) return null;
  for (let tries = 1; ; tries++) {
    const steps = chooseSides(sides, tries > 1 ? random : whim);
    if (Array.isArray(steps)) return sortSteps(steps);
    if (tries < TRIES) continue;
    // The nearest link that can be cut gives way.
    const ahead = new Set(steps.outs);
    for (const line of ahead) {
      if (cutOne([line])) return null;
      for (const next of [...line.nodes[1].outs, ...line.nodes[1].ins]) ahead.add(next);
    }
    cutOne(nodes.flatMap((node) => node.outs));
    return null;
  }
}
