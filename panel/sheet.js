// The surface that the diagram is drawn on. It knows what room is taken, so labels never overlap.

import { setReading, svg } from './dom.js';
import { LETTER_WIDTH, SMALL_LETTER_WIDTH, pathOf } from './plan/geometry.js';

/** @import {Bench} from './bench.js' */
/** @import {Point} from './plan/geometry.js' */
/** @import {Plan} from './plan/plan.js' */
/** @import {Painter, Reading} from './types.js' */
/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */
/** @typedef {[width: number, height: number]} Size */

const LINE_HEIGHT = 16;
const SMALL_LINE_HEIGHT = 12;
const PADDING = 4;
/** The room that is taken is filed in strips of this width. */
const STRIP = 128;
/** A label that is further than this from its thing gets a leader. */
const NEAR = 30;

/** @param {number} letters @returns {Size} */
export const textSize = (letters, lines = 1) => [
  letters * LETTER_WIDTH + 2 * PADDING,
  lines * LINE_HEIGHT,
];
/** @param {string} text @returns {Size} */
export const smallSize = (text) => [text.length * SMALL_LETTER_WIDTH + PADDING, SMALL_LINE_HEIGHT];

export class Sheet {
  /** @type {Box[][]} */
  #taken = [];
  /** @type {Painter[]} */
  painters = [];
  top = Infinity;
  bottom = -Infinity;
  /** From the back to the front. */
  layers = {
    ground: svg('g'),
    routes: svg('g'),
    track: svg('g'),
    symbols: svg('g'),
    labels: svg('g'),
    trains: svg('g'),
  };

  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
  }

  /** @param {Box} box */
  #strips({ left, right }) {
    const [first, last] = [left, right].map((x) => Math.max(0, Math.floor(x / STRIP)));
    return Array.from({ length: last - first + 1 }, (_, n) => (this.#taken[first + n] ??= []));
  }

  /** @param {Box} box */
  reserve(box) {
    for (const strip of this.#strips(box)) strip.push(box);
    this.top = Math.min(this.top, box.top);
    this.bottom = Math.max(this.bottom, box.bottom);
  }

  /** Takes room at the first of `wishes` that is free. @param {Size} size @param {Point[]} wishes For its centre. @returns {Point | null} */
  find([width, height], wishes) {
    for (const [wishedX, y] of wishes) {
      const x = Math.max(width / 2, Math.min(this.plan.width - width / 2, wishedX));
      const [left, top] = [x - width / 2, y - height / 2];
      const box = { left, right: left + width, top, bottom: top + height };
      if (this.#strips(box).some((strip) => strip.some((other) => overlap(box, other)))) continue;
      this.reserve(box);
      return [x, y];
    }
    return null;
  }

  /**
   * Takes room at one of `wishes`, or else as near to `thing` as there is any.
   * @param {Size} size
   * @param {Point[]} wishes
   * @param {Point | null} thing A leader points to it, if the label is far from it.
   */
  claim(size, wishes, thing) {
    const [x, y] = thing ?? wishes[0];
    let at = this.find(size, wishes);
    for (let distance = 16; !at; distance += 8) {
      at = this.find(size, around(x, [y + distance, y - distance], size[0] / 2 + 30));
    }
    const edge = at.map((centre, axis) => {
      const half = size[axis] / 2;
      return Math.max(centre - half, Math.min(centre + half, [x, y][axis]));
    });
    if (thing && Math.hypot(edge[0] - x, edge[1] - y) > NEAR) {
      const d = pathOf([
        [x, y],
        [edge[0], edge[1]],
      ]);
      this.layers.ground.append(svg('path', { class: 'leader', d }));
    }
    return at;
  }

  /** @param {Point} at @param {(Node | string)[]} content */
  write([x, y], ...content) {
    return this.layers.labels.appendChild(svg('text', { x, y }, ...content));
  }

  /** Names a thing on the track. @param {string} name @param {Point} thing */
  callOut(name, [x, y]) {
    const size = textSize(name.length);
    const wishes = around(x, [y + 29, y + 45, y - 52], Math.max(0, size[0] / 2 - 16));
    this.write(this.claim(size, wishes, [x, y]), name);
  }

  /**
   * Writes a name with its state below it.
   * @param {string} name
   * @param {number} letters Of its longest state.
   * @param {Point[]} wishes
   * @param {Point | null} thing
   * @param {(bench: Bench) => Reading} read
   */
  caption(name, letters, wishes, thing, read) {
    const [x, y] = this.claim(textSize(Math.max(name.length, letters), 2), wishes, thing);
    this.write([x, y - 7], name);
    const state = this.write([x, y + 7]);
    state.setAttribute('data-state-of', name);
    this.painters.push((bench) => setReading(state, read(bench)));
  }
}

/** @param {Box} a @param {Box} b */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Places to try: ever further to either side, on each level in turn. @param {number} x @param {number[]} levels @returns {Point[]} */
export function around(x, levels, reach = 40) {
  const shifts = reach ? [0, -0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1, 1] : [0];
  return levels.flatMap((y) =>
    shifts.map((shift) => /** @type {Point} */ ([x + shift * reach, y])),
  );
}
