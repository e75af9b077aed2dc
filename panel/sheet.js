// The surface that the diagram is drawn on. It knows what room is taken, so labels never overlap.

import { setReading, svg } from './dom.js';
import { pathOf } from './plan.js';

/** @import {Bench} from './bench.js' */
/** @import {Plan, Point} from './plan.js' */
/** @import {Painter, Reading} from './types.js' */
/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/** The diagram's font is monospaced, so text can be measured before it is drawn. */
export const LETTER_WIDTH = 7.25;
export const LINE_HEIGHT = 16;

const PADDING = 4;

export class Sheet {
  /** @type {Box[]} */
  #taken = [];
  /** @type {Painter[]} */
  painters = [];
  top = 0;
  bottom = 0;
  /** From the back to the front. */
  layers = {
    ground: svg('g'),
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
  reserve(box) {
    this.#taken.push(box);
    this.top = Math.min(this.top, box.top);
    this.bottom = Math.max(this.bottom, box.bottom);
  }

  /**
   * Takes room for text at the first of `wishes` that is free, or else further out from the first.
   * @param {number} letters
   * @param {Point[]} wishes For its centre.
   * @returns {Point}
   */
  claim(letters, wishes, lines = 1) {
    const [halfWidth, halfHeight] = [
      (letters * LETTER_WIDTH) / 2 + PADDING,
      (lines * LINE_HEIGHT) / 2,
    ];
    const outwards = wishes[0][1] < 0 ? -LINE_HEIGHT : LINE_HEIGHT;
    for (let attempt = 0; ; attempt++) {
      const further = wishes[0][1] + (attempt - wishes.length + 1) * outwards;
      const [wishedX, y] = wishes[attempt] ?? [wishes[0][0], further];
      const x = Math.max(halfWidth, Math.min(this.plan.width - halfWidth, wishedX));
      const box = {
        left: x - halfWidth,
        right: x + halfWidth,
        top: y - halfHeight,
        bottom: y + halfHeight,
      };
      if (this.#taken.some((other) => overlap(box, other))) continue;
      this.reserve(box);
      return [x, y];
    }
  }

  /** @param {Point} at @param {(Node | string)[]} content */
  write([x, y], ...content) {
    return this.layers.labels.appendChild(svg('text', { x, y }, ...content));
  }

  /**
   * Names a thing on the track, with a leader if the name has had to move away.
   * @param {string} name
   * @param {Point} thing
   */
  callOut(name, [x, y]) {
    const at = this.claim(name.length, [
      [x, y + 28],
      [x, y + 44],
      [x, y - 52],
    ]);
    if (at[1] !== y + 28) {
      const end = at[1] - (Math.sign(at[1] - y) * LINE_HEIGHT) / 2;
      this.layers.ground.append(
        svg('path', {
          class: 'leader',
          d: pathOf([
            [x, y],
            [x, end],
          ]),
        }),
      );
    }
    this.write(at, name);
  }

  /**
   * Writes a name with its state below it.
   * @param {string} name
   * @param {number} letters Of its longest state.
   * @param {Point[]} wishes
   * @param {(bench: Bench) => Reading} read
   */
  caption(name, letters, wishes, read) {
    const [x, y] = this.claim(Math.max(name.length, letters), wishes, 2);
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
  const shifts = [0, -0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1, 1];
  return levels.flatMap((y) =>
    shifts.map((shift) => /** @type {Point} */ ([x + shift * reach, y])),
  );
}
