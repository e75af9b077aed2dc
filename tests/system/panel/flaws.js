// Holds a drawn plan against its layout. It judges by the pixels, and not by how they were found.

/** @import {Point} from '../../../panel/plan/geometry.js' */
/** @import {Plan} from '../../../panel/plan/plan.js' */
/** @import {Layout} from '../../../panel/types.js' */

/** Rails that are closer than this many pixels look connected. */
const LEAST_APART = 8;
/** In metres: just beside a junction. */
const STEP = 0.5;

/** @param {Point} a @param {Point} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** @param {Point} a @param {Point} b */
const isSame = (a, b) => distance(a, b) < 0.01;
/** Positive if c is on one side of the line from a to b. @param {Point} a @param {Point} b @param {Point} c */
const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
/** @param {Point[][]} lines */
const segmentsOf = (lines) => lines.flatMap((line) => line.slice(1).map((to, n) => [line[n], to]));
/** @param {Point[][]} lines */
const inkOf = (lines) => segmentsOf(lines).reduce((ink, [a, b]) => ink + distance(a, b), 0);

/** @param {Point} point @param {Point[]} segment */
function distanceTo(point, [a, b]) {
  const along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
  const share = Math.max(0, Math.min(1, along / distance(a, b) ** 2));
  return distance(point, [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
}

/** @param {Point[][]} rails @param {Point[]} junctions The only places where rails may meet. */
export function falseMeetings(rails, junctions) {
  const segments = rails.flatMap((rail) => segmentsOf([rail]).map((ends) => ({ rail, ends })));
  segments.sort((a, b) => a.ends[0][0] - b.ends[0][0]);
  const flaws = [];
  for (const [index, { rail, ends }] of segments.entries()) {
    for (const { rail: otherRail, ends: other } of segments.slice(index + 1)) {
      if (other[0][0] > ends[1][0] + LEAST_APART) break;
      if (rail === otherRail) continue;
      const [[a, b], [c, d]] = [ends, other];
      const shared = ends.find((end) => other.some((it) => isSame(it, end)));
      const joint = shared && junctions.find((junction) => isSame(junction, shared));
      /** @param {Point[]} tips @param {Point[]} segment */
      const comesNear = (tips, segment) =>
        tips.some(
          (tip) => !(joint && isSame(tip, joint)) && distanceTo(tip, segment) < LEAST_APART,
        );
      const crosses = turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
      if (crosses || comesNear(ends, other) || comesNear(other, ends)) {
        flaws.push(`rails meet: ${ends.join(' ')} and ${other.join(' ')}`);
      }
    }
  }
  return flaws;
}

/** @param {Layout} layout @param {Plan} plan @returns {string[]} */
export function flawsOf(layout, plan) {
  const flaws = [];
  const tracks = new Map(layout.tracks.map((track) => [track.name, track]));
  /** @param {string} end */
  const atEnd = (end, inward = 0) => {
    const [name, side] = end.split('.');
    const { from = 0, to = 0 } = tracks.get(name) ?? {};
    return plan.point(name, side === 'west' ? from + inward : to - inward);
  };
  /** @type {Point[]} */
  const junctions = [];
  for (const { name, track, at, facing, branch, branch_end } of layout.points) {
    const way = facing === 'east' ? STEP : -STEP;
    // Two points may have one position, so each is approached from its own blades.
    const pivot = plan.point(track, at + way * 1e-6);
    junctions.push(pivot);
    if (!isSame(pivot, atEnd(`${branch}.${branch_end}`))) flaws.push(`${name} lacks its branch`);
    const legs = [at - way, at + way].map((metres) => plan.point(track, metres));
    const [toe, normal, reverse] = [...legs, atEnd(`${branch}.${branch_end}`, STEP)].map(([x]) =>
      Math.sign(x - pivot[0]),
    );
    if (normal !== reverse || toe * normal !== -1) flaws.push(`${name} faces the wrong way`);
  }
  for (const { name, places } of layout.diamonds) {
    const [centre, other] = places.map(({ track, at }) => plan.point(track, at));
    junctions.push(centre);
    const [[left, right], [otherLeft, otherRight]] = places.map(({ track, at }) =>
      [at - STEP, at + STEP].map((it) => plan.point(track, it)).sort((a, b) => a[0] - b[0]),
    );
    const crosses = turn(centre, left, otherLeft) * turn(centre, right, otherRight) > 0;
    if (!isSame(centre, other) || !crosses) flaws.push(`${name} is no crossing`);
  }
  const rails = plan.lines.map(({ course }) => course);
  flaws.push(...falseMeetings(rails, junctions));
  if (rails.flat().some(([x]) => !(x > 0 && x < plan.width))) flaws.push('a rail is off the sheet');

  // Wherever the ground is unbroken and the drawing is not, both sides need the same label.
  const breaks = layout.joins.map((ends) => ends.map((end) => atEnd(end)));
  const stops = [...layout.points, ...layout.diamonds.flatMap(({ places }) => places)];
  let ink = 0;
  for (const { name, from, to } of layout.tracks) {
    const lines = plan.trace({ track: name, from, to });
    if (!(inkOf(lines) > 0)) flaws.push(`${name} is not drawn`);
    ink += inkOf(lines);
    const inner = stops.filter(({ track }) => track === name).map(({ at }) => at);
    const places = [from, ...inner, to].sort((a, b) => a - b);
    for (const [index, east] of places.slice(1).entries()) {
      const own = [...junctions, ...[places[index], east].map((at) => plan.point(name, at))];
      const parts = plan.parts({ track: name, from: places[index], to: east });
      const tips = parts.flatMap((line) => [line[0], line[line.length - 1]]);
      const loose = tips.filter((tip) => !own.some((end) => isSame(end, tip)));
      if (loose.length > 0) breaks.push([loose[0], loose[loose.length - 1]]);
      if (![0, 2].includes(loose.length)) flaws.push(`${name} has ${loose.length} loose ends`);
    }
  }
  if (Math.abs(ink - inkOf(rails)) > 0.1) flaws.push('some rail is drawn twice, or for no track');
  const cuts = plan.ends.filter(({ cut }) => cut);
  for (const { cut } of cuts) {
    const count = cuts.filter((end) => end.cut === cut).length;
    if (count !== 2) flaws.push(`cut ${cut} has ${count} labels`);
  }
  for (const sides of breaks.filter(([a, b]) => !isSame(a, b))) {
    const [a, b] = sides.map((side) => cuts.find(({ at }) => isSame(at, side))?.cut);
    if (!a || a !== b) flaws.push(`the break at ${sides.join(' ')} has the labels ${a} and ${b}`);
  }
  for (const name of layout.buffers) {
    const end = plan.ends.find((end) => end.name === name && !end.cut);
    if (!end || !isSame(end.at, atEnd(name))) flaws.push(`${name} has no buffer stop`);
  }
  return flaws;
}

/** @param {Plan} plan */
export const cutsIn = (plan) => plan.ends.filter(({ cut }) => cut).length / 2;
