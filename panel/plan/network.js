// The layout as a graph: junctions, and the plain line that links them.

/** @import {Heading, Layout, Lie, Stretch} from '../types.js' */
/** @typedef {1 | -1} Way Eastward or to the right if it is 1. */
/** @typedef {Stretch & {way: Way}} Piece A stretch, and the heading in which it is passed. */
/** @typedef {{name: string, kind: 'points' | 'diamond', index: number}} Junction */

/**
 * Where a track meets a junction.
 * @typedef {object} Port
 * @property {Junction} junction
 * @property {number} passage Points have one way through them, and a diamond has two.
 * @property {Way} side On which side of the passage it is.
 * @property {'toe' | 'through' | Lie} leg
 */

/**
 * Plain line, from its first port to its second. Without a port, the railway ends there.
 * @typedef {{pieces: Piece[], ports: (Port | undefined)[], isRing: boolean}} Link
 */

/** @param {Heading} heading @returns {Way} */
export const wayOf = (heading) => (heading === 'east' ? 1 : -1);
/** @param {Way} way @returns {Way} */
export const opposite = (way) => (way > 0 ? -1 : 1);
/** @param {Stretch[]} pieces */
export const lengthOf = (pieces) => pieces.reduce((sum, { from, to }) => sum + to - from, 0);
/** @param {Piece[]} pieces */
export const reversed = (pieces) =>
  pieces.map((piece) => ({ ...piece, way: opposite(piece.way) })).reverse();

/**
 * @template T, K
 * @param {T[]} items
 * @param {(item: T) => K} keyOf
 */
export function groupBy(items, keyOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** Junctions part the tracks into stretches. Stretch n has the tips 2n (west) and 2n + 1 (east). */
export class Network {
  /** @type {Junction[]} */
  junctions = [];
  /** @type {Link[]} */
  links = [];
  /** @type {Stretch[]} */
  #stretches = [];
  /** The tip of each track's end, by a name such as `main.west`. @type {Map<string, number>} */
  #ends = new Map();
  /** @type {Map<number, number>} */
  #joined = new Map();
  /** @type {Map<number, Port>} */
  #ports = new Map();
  /** The tips around each passage: west, east, and the branch of points. @type {number[][]} */
  #passages = [];

  /** @param {Layout} layout */
  constructor(layout) {
    /** @param {string} name @param {Junction['kind']} kind */
    const junction = (name, kind) => {
      this.junctions.push({ name, kind, index: this.junctions.length });
      return this.junctions[this.junctions.length - 1];
    };
    const passages = [
      ...layout.points.map(({ name, track, at, facing, branch, branch_end }) => ({
        junction: junction(name, 'points'),
        track,
        at,
        facing: wayOf(facing),
        branch: `${branch}.${branch_end}`,
      })),
      ...layout.diamonds.flatMap(({ name, places }) => {
        const diamond = junction(name, 'diamond');
        return places.map(({ track, at }) => ({
          junction: diamond,
          track,
          at,
          facing: 0,
          branch: '',
        }));
      }),
    ].map((passage, index) => ({ ...passage, index }));
    const byTrack = groupBy(passages, ({ track }) => track);
    for (const { name: track, from, to } of layout.tracks) {
      this.#ends.set(`${track}.west`, 2 * this.#stretches.length);
      let west = from;
      // Points at one place stand toe to toe.
      const along = byTrack.get(track)?.sort((a, b) => a.at - b.at || a.facing - b.facing) ?? [];
      for (const { at, index } of along) {
        const next = 2 * this.#stretches.push({ track, from: west, to: at });
        this.#passages[index] = [next - 1, next];
        west = at;
      }
      this.#ends.set(`${track}.east`, 2 * this.#stretches.push({ track, from: west, to }) - 1);
    }
    for (const { junction, facing, branch, index: passage } of passages) {
      const tips = this.#passages[passage];
      for (const side of /** @type {Way[]} */ ([-1, 1])) {
        const leg = side === facing ? 'normal' : facing ? 'toe' : 'through';
        this.#ports.set(tips[side > 0 ? 1 : 0], { junction, passage, side, leg });
      }
      if (!facing) continue;
      tips.push(this.#tip(branch));
      this.#ports.set(tips[2], { junction, passage, side: facing > 0 ? 1 : -1, leg: 'reverse' });
    }
    for (const [a, b] of layout.joins.map((ends) => ends.map((end) => this.#tip(end)))) {
      this.#joined.set(a, b).set(b, a);
    }
    this.#link();
  }

  /** @param {string} end */
  #tip(end) {
    return this.#ends.get(end) ?? -1;
  }

  /** The piece that begins at a tip. @param {number} tip @returns {Piece} */
  #piece(tip) {
    return { ...this.#stretches[tip >> 1], way: tip & 1 ? -1 : 1 };
  }

  #link() {
    const tips = Array.from({ length: 2 * this.#stretches.length }, (_, tip) => tip);
    const seen = new Set();
    // What is left after the tips that are not joined lies in rings.
    for (const first of [...tips.filter((tip) => !this.#joined.has(tip)), ...tips]) {
      const pieces = [];
      let last = first;
      /** @type {number | undefined} */
      let tip = first;
      for (; tip !== undefined && !seen.has(tip >> 1); tip = this.#joined.get(last)) {
        seen.add(tip >> 1);
        pieces.push(this.#piece(tip));
        last = tip ^ 1;
      }
      const ports = [this.#ports.get(first), this.#ports.get(last)];
      if (pieces.length > 0) this.links.push({ pieces, ports, isRing: tip !== undefined });
    }
  }

  /**
   * The pieces that a train passes from a place on. They end where the railway does, at points
   * whose lie is not given or is against the train, or after one round.
   * @param {{track: string, at: number, heading: Heading}} start
   * @param {Partial<Record<string, Lie>>} lies
   * @returns {Generator<Piece, string | undefined>} At last, the name of the points that have no lie.
   */
  *walk({ track, at, heading }, lies) {
    const isEast = heading === 'east';
    let tip = this.#tip(`${track}.${isEast ? 'west' : 'east'}`);
    while (isEast ? this.#piece(tip).to < at : this.#piece(tip).from > at) tip += isEast ? 2 : -2;
    yield { ...this.#piece(tip), [isEast ? 'from' : 'to']: at };
    const seen = new Set();
    for (;;) {
      const next = this.#onward(tip ^ 1, lies);
      if (next === undefined || seen.has(next)) break;
      seen.add(next);
      tip = next;
      yield this.#piece(tip);
    }
    const port = this.#ports.get(tip ^ 1);
    return port?.leg === 'toe' && !lies[port.junction.name] ? port.junction.name : undefined;
  }

  /** @param {number} tip @param {Partial<Record<string, Lie>>} lies */
  #onward(tip, lies) {
    const port = this.#ports.get(tip);
    if (!port) return this.#joined.get(tip);
    const lie = lies[port.junction.name];
    if (lie && port.leg !== lie && ['normal', 'reverse'].includes(port.leg)) return undefined;
    return this.#passages[port.passage].find((other) => {
      const { side, leg } = this.#ports.get(other) ?? port;
      return side !== port.side && (port.leg !== 'toe' || leg === lie);
    });
  }
}
