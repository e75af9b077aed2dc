// Where things are on the diagram: from a track and a position on it, to pixels.

import { chain, clip, interpolate } from './geometry.js';
import { groupBy, lengthOf } from './network.js';
import { LEVEL_HEIGHT } from './rows.js';

/** @import {Stretch} from '../types.js' */
/** @import {Arrangement} from './arrange.js' */
/** @import {Point} from './geometry.js' */
/** @import {Link, Piece, Way} from './network.js' */
/** @import {Line, Node} from './unfold.js' */

/** @typedef {Line & {course: Point[], scale: Point[], length: number}} Drawn `scale` turns metres along it into x. */
/** @typedef {{line: Drawn, along: number, at: Point, way: Way}} Spot `way` is 1 if east is on the right. */
/** @typedef {{name: string, at: Point, way: Way, cut: string | null}} End `way` leads off the track. */

/** A crossover that has to be wider than this many times its due keeps a level part. */
const MOST_FLATTENING = 3;

/** A, B, … Z, AA, AB, … @param {number} index @returns {string} */
function letters(index) {
  const last = String.fromCharCode('A'.charCodeAt(0) + (index % 26));
  return index < 26 ? last : letters(Math.floor(index / 26) - 1) + last;
}

export class Plan {
  /** @type {Drawn[]} */
  lines;
  /** @type {End[]} */
  ends = [];
  /** Each track's pieces from west to east, with the metres along their line at which they begin. */
  #pieces;

  /** @param {Arrangement} arrangement @param {number} room The width to fill; a big layout takes more. */
  constructor({ network, steps, rows, columns }, room) {
    const { width, x, scale, axis, landmarks } = columns.place(room);
    this.network = network;
    this.width = Math.max(room, width);
    /** From positions to x, if all tracks share them. */
    this.axis = axis;
    /** The places on that axis where something stands. */
    this.landmarks = landmarks;
    /** @param {Node | Line} part */
    const y = (part) => rows.level(part) * LEVEL_HEIGHT;
    const lines = steps.flatMap(({ outs }) => outs);
    this.lines = lines.map((line) => {
      const [[left, right], [first, last]] = [line.nodes, columns.diagonals(line)];
      /** @type {Point[]} */
      const corners = [
        [x(left), y(left)],
        [x(left) + first, y(line)],
        [x(right) - last, y(line)],
        [x(right), y(right)],
      ];
      const course = corners.filter(([at], index) => index === 0 || at > corners[index - 1][0]);
      return { ...line, course, scale: scale(line), length: lengthOf(line.pieces) };
    });
    lines.forEach((line, index) => {
      const [first, last] = columns.diagonals(line);
      if (rows.crossovers.has(line)) this.#straighten(this.lines[index], first + last);
    });
    const pieces = this.lines.flatMap((line) => {
      let end = 0;
      return line.pieces.map((piece) => {
        const start = end;
        end += piece.to - piece.from;
        return { ...piece, line, start };
      });
    });
    pieces.sort((a, b) => a.from - b.from || a.to - b.to);
    this.#pieces = groupBy(pieces, ({ track }) => track);
    this.#findEnds();
  }

  /** Makes a crossover one straight line, if nothing lies near it. @param {Drawn} line @param {number} due Its width at the usual slope. */
  #straighten(line, due) {
    const straight = [line.course[0], line.course[line.course.length - 1]];
    const [[left, y0], [right, y1]] = straight;
    /** @param {Drawn} other */
    const isInTheWay = ({ course }) => {
      const xs = [Math.max(left, course[0][0]), Math.min(right, course[course.length - 1][0])];
      if (xs[0] >= xs[1]) return false;
      const corners = [...clip(course, xs), ...clip(line.course, xs)].map(([at]) => at);
      const gaps = corners.flatMap((at) =>
        [straight, line.course].map((own) => interpolate(course, at) - interpolate(own, at)),
      );
      const touches = corners.some(
        (at) =>
          at > left &&
          at < right &&
          Math.abs(interpolate(course, at) - interpolate(straight, at)) < 4,
      );
      return touches || (Math.min(...gaps) < 0 && Math.max(...gaps) > 0);
    };
    if (right - left > MOST_FLATTENING * due || y0 === y1) return;
    if (right - left === due || !this.lines.some((other) => other !== line && isInTheWay(other))) {
      line.course = straight;
    }
  }

  #findEnds() {
    /** @type {Map<Link, string>} */
    const labels = new Map();
    const free = this.lines.flatMap((line) =>
      [0, -1].flatMap((end) => {
        const [node, piece, at] = [line.nodes.at(end), line.pieces.at(end), line.course.at(end)];
        return node && !node.junction && piece && at ? [{ node, piece, at, end }] : [];
      }),
    );
    free.sort(({ at: a }, { at: b }) => a[0] - b[0] || a[1] - b[1]);
    for (const { node, piece, at, end } of free) {
      const way = end === 0 ? -1 : 1;
      if (node.cut && !labels.has(node.cut)) labels.set(node.cut, letters(labels.size));
      const name = `${piece.track}.${piece.way === way ? 'east' : 'west'}`;
      this.ends.push({ name, at, way, cut: (node.cut && labels.get(node.cut)) ?? null });
    }
  }

  /** @param {Piece & {start: number}} piece @param {number} at */
  #along({ from, to, way, start }, at) {
    const inside = Math.max(from, Math.min(to, at));
    return start + (way > 0 ? inside - from : to - inside);
  }

  /** @param {string} track @param {number} metres @returns {Spot} */
  spot(track, metres) {
    const pieces = this.#pieces.get(track) ?? [];
    const piece = pieces.find(({ to }) => metres <= to) ?? pieces[pieces.length - 1];
    const [{ line, way }, along] = [piece, this.#along(piece, metres)];
    const x = interpolate(line.scale, along);
    return { line, along, way, at: [x, interpolate(line.course, x)] };
  }

  /** @param {string} track @param {number} metres */
  point(track, metres) {
    return this.spot(track, metres).at;
  }

  /** The lines that draw a stretch, from junction to junction. Each runs from left to right. @param {Stretch} stretch */
  parts({ track, from, to }) {
    return (this.#pieces.get(track) ?? []).flatMap((piece) => {
      const { line } = piece;
      // Two junctions at one place still have a line between them.
      if (line.length === 0) return from <= piece.from && piece.to <= to ? [line.course] : [];
      if (piece.to <= from || piece.from >= to) return [];
      const xs = [from, to].map((at) => interpolate(line.scale, this.#along(piece, at)));
      return [clip(line.course, xs)];
    });
  }

  /** The same, but in one line as far as that goes. @param {Stretch[]} stretches */
  trace(...stretches) {
    return chain(stretches.flatMap((stretch) => this.parts(stretch)));
  }

  /** The legs of each junction. `way` leads away from the junction. */
  legs() {
    const legs = this.lines.flatMap(({ ports, course }) =>
      ports.flatMap((port, end) => {
        const [way, at] = [end ? -1 : 1, course[end * (course.length - 1)]];
        return port ? [{ ...port, course, way, at }] : [];
      }),
    );
    return groupBy(legs, ({ junction }) => junction);
  }
}
