// Turns the network so that every line runs from left to right, and cuts the links that cannot.

import { Choices, not } from './choices.js';
import { sum } from './geometry.js';
import { leastGaps } from './marks.js';
import { lengthOf, reversed } from './network.js';
import { Spacing } from './spacing.js';

/** @import {Mark, Marks} from './marks.js' */
/** @import {Junction, Link, Network, Piece, Port} from './network.js' */

/**
 * A junction, an end of the railway, or one side of a cut.
 * @typedef {object} Node
 * @property {Junction} [junction]
 * @property {Link} [cut]
 * @property {Line[]} ins The lines from the left. At a diamond, each goes on as the same of `outs`.
 * @property {Line[]} outs
 * @property {number} wish Nodes are drawn from left to right in this order, where that is possible.
 */

/**
 * A link, or one side of a link that is cut. All its lists run from left to right.
 * @typedef {object} Line
 * @property {Link} link
 * @property {Piece[]} pieces
 * @property {Mark[]} marks
 * @property {Node[]} nodes
 * @property {(Port | undefined)[]} ports
 */

const JUNCTION_WIDTH = 80;

/** @param {Piece[]} pieces */
const eastward = (pieces) => sum(pieces.map(({ from, to, way }) => (to - from) * way));
/** @param {Mark[]} marks */
const roughWidth = (marks) => sum(leastGaps(marks)) + JUNCTION_WIDTH;

export class Unfolding {
  /** @type {Set<Link>} */
  cuts = new Set();
  /** The passages whose east side is drawn on the left. @type {Set<number>} */
  #mirrored = new Set();
  #network;
  #marks;
  /** @type {Spacing} */
  #spacing;

  /**
   * @param {Network} network
   * @param {Marks} marks
   * @param {Link[]} inner The links between two junctions. The last is the first to be cut.
   * @param {() => number} whim From 0 to 1. It lengthens a link or turns a part, to try another order.
   */
  constructor(network, marks, inner, whim) {
    this.#network = network;
    this.#marks = marks;
    this.#spacing = new Spacing(network.junctions.length);
    this.#turn(inner, whim);
    const kept = [];
    for (const link of inner.filter((link) => !this.cuts.has(link))) {
      const [left, right] = link.ports.map((port) => port?.junction.index ?? 0);
      const [near, far] = this.#isRightward(link.ports[0]) ? [left, right] : [right, left];
      const least = Math.round(roughWidth(marks.along(link.pieces)) * (1 + 4 * whim() ** 4));
      // A link that would have to run backwards closes an oval.
      if (this.#spacing.keepApart(near, far, least)) kept.push({ near, far, least });
      else this.cuts.add(link);
    }
    for (const { near, far, least } of kept) this.#spacing.pullTogether(near, far, least);
  }

  /** A link that would have to come back to the side that it left closes a balloon loop. @param {Link[]} inner @param {() => number} whim */
  #turn(inner, whim) {
    const choices = new Choices();
    /** @type {number[]} */
    const mirrored = [];
    /** Is the port on the left of its junction? @param {Port} port */
    const isLeft = ({ passage, side }) => not((mirrored[passage] ??= choices.add()), side < 0);
    for (const link of inner) {
      const [a, b] = link.ports.flatMap((port) => (port ? [isLeft(port)] : []));
      if (choices.tie([[a, not(b)]]) >= 0) this.cuts.add(link);
    }
    // Each connected part is turned so that most of its track has the east on the right.
    /** @type {Map<number, number>} */
    const votes = new Map();
    for (const { ports, pieces } of this.#network.links) {
      ports.forEach((port, end) => {
        if (!port) return;
        const root = choices.root(not(isLeft(port), end === 0));
        votes.set(root, (votes.get(root) ?? 0) + eastward(pieces));
      });
    }
    /** @param {number} root */
    const lead = (root) => (votes.get(root) ?? 0) - (votes.get(not(root)) ?? 0);
    const parts = [...new Set(mirrored.flatMap((choice) => choices.root(choice) & ~1))];
    // A part that meets the largest one only at diamonds may fit better the other way round.
    const minor = parts.sort((a, b) => Math.abs(lead(b)) - Math.abs(lead(a))).slice(1);
    const turned = new Set(minor.filter(() => whim() > 0.7));
    mirrored.forEach((choice, passage) => {
      const root = choices.root(choice);
      const isMirrored = lead(root) > 0 || (lead(root) === 0 && root % 2 === 1);
      if (isMirrored !== turned.has(root & ~1)) this.#mirrored.add(passage);
    });
  }

  /** @param {Port | undefined} port */
  #isRightward(port) {
    return port !== undefined && port.side > 0 !== this.#mirrored.has(port.passage);
  }

  /** The nodes, with the lines between them, as the cuts now stand. */
  nodes() {
    const { places } = this.#spacing;
    /** @type {Node[]} */
    const nodes = this.#network.junctions.map((junction) => {
      return { junction, ins: [], outs: [], wish: places[junction.index] };
    });
    for (const link of this.#network.links) {
      const isCut = this.cuts.has(link);
      for (const { pieces, ports } of isCut ? halves(link, this.#marks) : [link]) {
        let isForward = eastward(pieces) >= 0;
        if (ports[0]) isForward = this.#isRightward(ports[0]);
        else if (ports[1]) isForward = !this.#isRightward(ports[1]);
        const course = isForward ? pieces : reversed(pieces);
        const [marks, ends] = [this.#marks.along(course), isForward ? ports : ports.toReversed()];
        const [left, right] = ends.map((port) => port && places[port.junction.index]);
        const start = left ?? (right === undefined ? 0 : right - roughWidth(marks));
        const own = ends.map((port, end) => {
          if (port) return nodes[port.junction.index];
          const cut = isCut || link.isRing ? link : undefined;
          nodes.push({ cut, ins: [], outs: [], wish: start + end * roughWidth(marks) });
          return nodes[nodes.length - 1];
        });
        const line = { link, pieces: course, marks, nodes: own, ports: ends };
        own[0].outs.push(line);
        own[1].ins.push(line);
      }
    }
    for (const { ins, outs } of nodes) {
      ins.sort((a, b) => rank(a.ports[1]) - rank(b.ports[1]));
      outs.sort((a, b) => rank(a.ports[0]) - rank(b.ports[0]));
    }
    return nodes;
  }
}

/** The branch of points comes first, and the tracks of a diamond keep their order. @param {Port | undefined} port */
function rank(port) {
  return !port || port.leg === 'reverse' ? -1 : port.passage;
}

/** Cuts a link at the join that is nearest its middle, or else where it is emptiest. @param {Link} link @param {Marks} marks */
function halves({ pieces, ports }, marks) {
  let parts;
  if (pieces.length > 1) {
    const offCentre = pieces.map((_, count) =>
      Math.abs(lengthOf(pieces.slice(0, count)) - lengthOf(pieces.slice(count))),
    );
    const count = offCentre.indexOf(Math.min(...offCentre.slice(1)), 1);
    parts = [pieces.slice(0, count), pieces.slice(count)];
  } else {
    const [piece] = pieces;
    const places = marks.along([{ ...piece, way: 1 }]).map(({ at }) => piece.from + at);
    const gaps = places.slice(1).map((place, index) => place - places[index]);
    const widest = gaps.indexOf(Math.max(...gaps));
    const at = places[widest] + gaps[widest] / 2;
    parts = [[{ ...piece, to: at }], [{ ...piece, from: at }]];
    if (piece.way < 0) parts.reverse();
  }
  return [
    { pieces: parts[0], ports: [ports[0], undefined] },
    { pieces: parts[1], ports: [undefined, ports[1]] },
  ];
}

/**
 * Each node's position, if all tracks count their metres along one axis from left to right.
 * @param {Node[]} nodes
 */
export function positionsOnAxis(nodes) {
  /** @type {Map<Node, number>} */
  const positions = new Map();
  for (const { pieces, nodes: ends } of nodes.flatMap((node) => node.outs)) {
    const isEven = pieces.every(
      ({ from, way }, index) => way > 0 && (index === 0 || from === pieces[index - 1].to),
    );
    const own = [pieces[0].from, pieces[pieces.length - 1].to];
    if (!isEven || ends.some((node, end) => (positions.get(node) ?? own[end]) !== own[end])) {
      return null;
    }
    ends.forEach((node, end) => positions.set(node, own[end]));
  }
  return positions;
}
