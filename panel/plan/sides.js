// Which line lies above which is a choice, and many of those choices depend on each other.
//
// Two lines that meet at a junction must lie on the same side of every line that passes it. A sweep
// from left to right ties the choices together by that rule.

import { Choices, YES, not } from './choices.js';

/** @import {Line, Node} from './unfold.js' */

/** The nodes beyond which, to the left or to the right, there are only dead ends. @param {Node[]} sorted From left to right. */
function fans(sorted) {
  const [left, right] = [new Set(), new Set()];
  for (const node of sorted) {
    const { ins, outs } = node;
    if (outs.length === 1 && ins.every(({ nodes }) => left.has(nodes[0]))) left.add(node);
  }
  for (const node of sorted.toReversed()) {
    const { ins, outs } = node;
    if (ins.length === 1 && outs.every(({ nodes }) => right.has(nodes[1]))) right.add(node);
  }
  return { left, right };
}

export class Sides {
  choices = new Choices();
  /** The nodes as they were swept. @type {Set<Node>} */
  order = new Set();
  /** False if a line was in the way. The ties then mean nothing. */
  isFlat = true;
  /** For each line, the choice that it is above each older line. @type {Map<Line, Map<Line, number>>} */
  #above = new Map();
  /** @type {Set<Line>} */
  #passing = new Set();
  /** The nodes that wait for others to be swept first. @type {Set<Node>} */
  #waiting = new Set();
  #fans;
  #mayShorten;
  #cutOne;

  /**
   * @param {Node[]} sorted From left to right.
   * @param {boolean} mayShorten A siding may be made shorter, so that it is in nobody's way.
   * @param {(suspects: Line[]) => Line | undefined} cutOne Is offered the lines that are in the way.
   */
  constructor(sorted, mayShorten, cutOne) {
    this.#fans = fans(mayShorten ? sorted : []);
    this.#mayShorten = mayShorten;
    this.#cutOne = cutOne;
    for (const node of sorted) if (!this.#fans.left.has(node)) this.#sweep(node);
  }

  /** The choice that one line is above another that runs beside it. @param {Line} a @param {Line} b */
  isAbove(a, b) {
    return this.#above.get(a)?.get(b) ?? not(this.#above.get(b)?.get(a) ?? YES);
  }

  /** @param {Node} node */
  #sweep(node) {
    if (this.order.has(node) || this.#waiting.has(node)) return;
    this.#waiting.add(node);
    for (const { nodes } of node.ins.toReversed()) this.#sweep(nodes[0]);
    const ins = this.#bringTogether(node.ins);
    for (const line of ins) this.#passing.delete(line);
    /** @type {Map<Line, number>} */
    const inherited = new Map();
    for (const other of this.#passing) {
      inherited.set(other, ins[0] ? this.isAbove(ins[0], other) : this.choices.add());
    }
    const [first, second] = node.outs;
    if (first) this.#above.set(first, inherited);
    if (second) {
      // The tracks of a diamond change sides.
      const side = ins.length === 2 ? this.isAbove(ins[0], ins[1]) : this.choices.add();
      this.#above.set(second, new Map(inherited).set(first, side));
    }
    for (const line of node.outs) this.#passing.add(line);
    this.#waiting.delete(node);
    this.order.add(node);
    for (const { nodes } of node.outs) if (this.#fans.right.has(nodes[1])) this.#sweep(nodes[1]);
  }

  /** A line that lies between two that meet must end first, or something must be cut. @param {Line[]} meeting @returns Those that are not cut. */
  #bringTogether(meeting) {
    for (;;) {
      const ins = meeting.filter((line) => this.#passing.has(line));
      if (ins.length < 2) return ins;
      const others = [...this.#passing].filter((line) => !ins.includes(line));
      const pairs = others.map((other) => ins.map((line) => this.isAbove(line, other)));
      const between = others[this.choices.tie(pairs)];
      if (!between) return ins;
      if (this.#mayShorten && this.#isReady(between.nodes[1])) {
        this.#sweep(between.nodes[1]);
      } else {
        this.isFlat = false;
        this.#passing.delete(this.#cutOne([...ins, between]) ?? between);
      }
    }
  }

  /** Whether a node can be swept before all that are waiting. @param {Node} node */
  #isReady(node) {
    const needed = new Set([node]);
    for (const each of needed) {
      if (this.#waiting.has(each)) return false;
      for (const { nodes } of each.ins) if (!this.order.has(nodes[0])) needed.add(nodes[0]);
    }
    return true;
  }
}
