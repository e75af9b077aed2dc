// Gives each node and mark its x.

import { interpolate, sum } from './geometry.js';
import { leastGaps } from './marks.js';
import { lengthOf } from './network.js';
import { Spacing } from './spacing.js';

/** @import {Point} from './geometry.js' */
/** @import {Port} from './network.js' */
/** @import {Rows} from './rows.js' */
/** @import {Step} from './sweep.js' */
/** @import {Line, Node} from './unfold.js' */

/** @typedef {{near: number, far: number, least: number, metres: number}} Gap */

/**
 * @typedef {object} Placing
 * @property {number} width
 * @property {(node: Node) => number} x
 * @property {(line: Line) => Point[]} scale From metres along the line to x.
 * @property {Point[] | null} axis From positions to x, if all tracks share them.
 * @property {Point[] | null} landmarks Those points of the axis where something stands.
 */

const MARGIN = 28;
/** Room for the label of a cut. */
const CUT_WIDTH = 34;
/** Between things at one height that are not connected. */
const CLEARANCE = 36;
const LEAST_LINE = 50;
const LEAST_ON_AXIS = 8;
const HALF_POINTS_CAPTION = 41;
/** Beside the blades, where the other leg is still too close for a symbol. */
const BLADES = 32;
const TOE = 18;

export class Columns {
  /** Each node's column. @type {Map<Node, number>} */
  #columns;
  /** The position of each column, if there is an axis. @type {number[] | null} */
  #axis = null;
  /** The columns of the axis that hold more than a label. @type {Set<number>} */
  #landmarks = new Set();
  /** @type {Gap[]} */
  #rules = [];
  /** The gaps that take spare room. @type {Gap[]} */
  #elastic = [];
  /** The gaps that crossovers span. @type {Gap[]} */
  #rigid = [];
  #steps;
  #rows;

  /**
   * @param {Step[]} steps
   * @param {Rows} rows
   * @param {Map<Node, number> | null} positions With these, equal positions get the same column.
   * @param {number} grain
   */
  constructor(steps, rows, positions, grain) {
    this.#steps = steps;
    this.#rows = rows;
    const lines = steps.flatMap(({ outs }) => outs);
    this.#columns = new Map(steps.map(({ node }, index) => [node, index]));
    if (positions) this.#followAxis(lines, positions, grain);
    for (const line of lines) {
      const [near, far] = line.nodes.map((node) => this.#column(node));
      const gap = { near, far, least: sum(this.#gaps(line)), metres: lengthOf(line.pieces) };
      this.#rules.push(gap);
      if (rows.crossovers.has(line)) this.#rigid.push(gap);
      else if (!positions) this.#elastic.push(gap);
    }
    this.#keepClear();
    this.#rules.sort((a, b) => a.far - b.far);
    this.#elastic.sort((a, b) => a.metres - b.metres);
    /** On an axis, two nodes may have the same position or the wrong order. */
    this.isPossible = this.#rules.every(({ near, far }) => near < far);
  }

  /** @param {Node} node */
  #column(node) {
    return this.#columns.get(node) ?? 0;
  }

  /** @param {Line[]} lines @param {Map<Node, number>} positions @param {number} grain */
  #followAxis(lines, positions, grain) {
    const level = lines.filter((line) => !this.#rows.crossovers.has(line));
    /** @param {Line} line */
    const placesOn = ({ marks, pieces }) => marks.map(({ at }) => pieces[0].from + at);
    /** @type {number[]} */
    const axis = (this.#axis = []);
    /** @type {Map<number, number>} */
    const columns = new Map();
    for (const at of [...positions.values(), ...level.flatMap(placesOn)].sort((a, b) => a - b)) {
      if (axis.length === 0 || at - axis[axis.length - 1] >= grain) axis.push(at);
      columns.set(at, axis.length - 1);
    }
    for (const [node, at] of positions) this.#columns.set(node, columns.get(at) ?? 0);
    for (const line of level) {
      const own = placesOn(line).map((at) => columns.get(at) ?? 0);
      own.forEach((column, index) => line.marks[index].isLandmark && this.#landmarks.add(column));
      this.#gaps(line).forEach((least, index) => {
        this.#rules.push({ near: own[index], far: own[index + 1], least, metres: 0 });
      });
    }
    this.#elastic = axis.slice(1).map((at, near) => {
      return { near, far: near + 1, least: LEAST_ON_AXIS, metres: at - axis[near] };
    });
    this.#rules.push(...this.#elastic);
  }

  /** The widths of a line's two diagonals. @param {Line} line */
  diagonals(line) {
    const { level, run } = this.#rows;
    return line.nodes.map((node) => Math.abs(level(node) - level(line)) * run(line));
  }

  /** The least width between each of a line's marks and the next. @param {Line} line */
  #gaps(line) {
    const diagonals = this.diagonals(line);
    if (this.#rows.crossovers.has(line)) return [sum(diagonals)];
    const marks = [...line.marks];
    line.ports.forEach((port, end) => {
      if (!port) return;
      const index = end * (marks.length - 1);
      const mark = marks[index];
      // A name at the junction stands beside the straight track.
      const half = diagonals[end] ? 0 : Math.max(mark.half, this.#roomAt(line.nodes[end], port));
      const caption = diagonals[end] ? 0 : HALF_POINTS_CAPTION;
      const [before, after] = [mark.before, mark.after].map((own) => Math.max(own, caption));
      marks[index] = { ...mark, half, before, after };
    });
    const gaps = leastGaps(marks);
    gaps[0] += Math.max(0, LEAST_LINE - sum(gaps)) + diagonals[0];
    gaps[gaps.length - 1] += diagonals[1];
    return gaps;
  }

  /** The room that a junction keeps on one of its straight legs. @param {Node} node @param {Port} port */
  #roomAt(node, { leg }) {
    if (leg !== 'toe') return BLADES;
    const { level } = this.#rows;
    // A branch that leads down takes the place of the caption, which then stands at the toe.
    const leadsDown = [...node.ins, ...node.outs].some((line) => level(line) > level(node));
    return leadsDown ? 2 * HALF_POINTS_CAPTION : TOE;
  }

  /** At each level, the nodes and their diagonals stay in the order of the sweep. So none cross. */
  #keepClear() {
    const { level, run } = this.#rows;
    /** @type {Map<number, {node: Node, right: number}>} */
    const latest = new Map();
    for (const { node, ins, outs } of this.#steps) {
      const own = level(node);
      /** How far it reaches to the left and right, at each level. @type {Map<number, number[]>} */
      const reach = new Map();
      if (!node.junction) {
        const label = node.cut ? CUT_WIDTH : 0;
        for (let at = own - 1; at <= own + 1; at++)
          reach.set(at, ins[0] ? [0, label] : [-label, 0]);
      }
      for (const line of [...ins, ...outs]) {
        const [top, bottom] = [own, level(line)].sort((a, b) => a - b);
        for (let at = top; at <= bottom; at++) {
          const x = Math.abs(at - own) * run(line) * (ins.includes(line) ? -1 : 1);
          const [left, right] = reach.get(at) ?? [x, x];
          reach.set(at, [Math.min(left, x), Math.max(right, x)]);
        }
      }
      for (const [at, [left, right]] of reach) {
        const last = latest.get(at);
        latest.set(at, { node, right });
        if (!last || ins.some((line) => line.nodes[0] === last.node && level(line) === at))
          continue;
        const [near, far] = [this.#column(last.node), this.#column(node)];
        this.#rules.push({
          near,
          far,
          least: Math.max(1, last.right - left + CLEARANCE),
          metres: 0,
        });
      }
    }
  }

  /** @param {number} stretch Pixels for the root of a metre. */
  #solve(stretch) {
    const spacing = new Spacing(this.#axis?.length ?? this.#columns.size);
    for (const { near, far, least } of this.#rules) spacing.keepApart(near, far, least);
    for (const { near, far, least } of this.#rigid) spacing.pullTogether(near, far, least);
    const { places } = spacing;
    const wanted = this.#elastic.map(({ near, far, least, metres }) => {
      const base = this.#axis ? places[far] - places[near] : least;
      return { near, far, least: base + Math.floor(stretch * Math.sqrt(metres)) };
    });
    const granted = wanted.filter(({ near, far, least }) => spacing.keepApart(near, far, least));
    for (const { near, far, least } of granted) spacing.pullTogether(near, far, least);
    const edges = this.#steps.flatMap(({ node }) => {
      const [x, label] = [places[this.#column(node)], node.cut ? CUT_WIDTH - MARGIN / 2 : 0];
      return [x - label, x + label];
    });
    const left = Math.min(...edges) - MARGIN;
    return { xs: places.map((x) => x - left), width: Math.max(...edges) + MARGIN - left };
  }

  /**
   * Every gap gets room for its symbols. The rest is shared by the root of the distance, so a
   * station is readable beside a mile of plain line, and the longer gap still looks longer.
   * @param {number} room The width to fill; a big layout takes more.
   * @returns {Placing}
   */
  place(room) {
    let best = this.#solve(0);
    if (best.width < room) {
      let [low, high] = [0, room / Math.sqrt(this.#elastic.at(-1)?.metres || 1)];
      for (let round = 0; round < 12; round++) {
        const stretch = (low + high) / 2;
        const next = this.#solve(stretch);
        if (next.width > room) high = stretch;
        else [low, best] = [stretch, next];
      }
    }
    const { xs, width } = best;
    /** @param {Node} node */
    const x = (node) => xs[this.#column(node)];
    const axis = this.#axis?.map((at, column) => /** @type {Point} */ ([at, xs[column]])) ?? null;
    const landmarks = axis?.filter((_, column) => this.#landmarks.has(column)) ?? null;
    return {
      width,
      x,
      axis,
      landmarks,
      scale: (line) => this.#scale(line, line.nodes.map(x), axis),
    };
  }

  /** @param {Line} line @param {number[]} ends @param {Point[] | null} axis @returns {Point[]} */
  #scale(line, [left, right], axis) {
    const { marks, pieces, nodes } = line;
    const length = lengthOf(pieces);
    if (this.#rows.crossovers.has(line)) {
      return marks.map(({ at }, index) => [
        at,
        left + ((right - left) * index) / (marks.length - 1),
      ]);
    }
    if (axis) {
      const [first, last] = nodes.map((node) => this.#column(node));
      const start = pieces[0].from;
      const inner = axis.slice(first + 1, last).map(([at]) => at - start);
      /** @type {Point[]} */
      const knots = inner.map((at) => [at, interpolate(axis, start + at)]);
      return [[0, left], ...knots, [length, right]];
    }
    const gaps = this.#gaps(line);
    const spare = right - left - sum(gaps);
    let least = 0;
    return marks.map(({ at }, index) => {
      least += gaps[index - 1] ?? 0;
      return [at, left + least + spare * (length > 0 ? at / length : index)];
    });
  }
}
