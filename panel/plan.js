// Where things go on the diagram: metres to pixels, and a row for each track.

/** @import {Layout, Span} from './types.js' */
/** @typedef {[x: number, y: number]} Point */

const MARGIN = 28;
const ROW_HEIGHT = 100;
/** The width of the slope by which a branch reaches its row. */
const SLOPE_WIDTH = 72;
const LEAST_GAP = 36;
/** Room for a signal's name. */
const LEAST_BEHIND_SIGNAL = 80;
/** Room for a section's name, state and count. */
const LEAST_SECTION_WIDTH = 230;
/** Things closer than this many metres, as a head's pedals are, are one place. */
const SAME_PLACE = 1;

/** @param {{from: number, to: number}} span */
export const middle = ({ from, to }) => (from + to) / 2;

/** The positions at which something is drawn, from west to east. @param {Layout} layout */
function landmarks(layout) {
  const all = [
    ...layout.tracks.flatMap((track) => [track.from, track.to]),
    ...[...layout.pedals, ...layout.roads].map(middle),
    ...[...layout.points, ...layout.signals].map((item) => item.at),
  ].sort((a, b) => a - b);
  return all.filter((at, index) => index === 0 || at - all[index - 1] >= SAME_PLACE);
}

/** The pixels needed between two neighbouring landmarks. @param {Layout} layout @param {number} from @param {number} to */
function leastWidth({ sections, points, signals }, from, to) {
  /** @param {number} a @param {number} b */
  const meet = (a, b) => Math.abs(a - b) < SAME_PLACE;
  if (points.some(({ at, facing }) => meet(at, facing === 'east' ? from : to)))
    return SLOPE_WIDTH + 20;
  if (sections.some((section) => meet(section.from, from) && meet(section.to, to)))
    return LEAST_SECTION_WIDTH;
  if (signals.some(({ at, heading }) => meet(at, heading === 'east' ? to : from)))
    return LEAST_BEHIND_SIGNAL;
  return LEAST_GAP;
}

/**
 * Gives each span the lowest lane in which it meets no other.
 * @param {{from: number, to: number}[]} spans
 * @param {number} clearance
 */
export function assignLanes(spans, clearance) {
  /** @type {{from: number, to: number}[][]} */
  const lanes = [];
  return spans.map((span) => {
    const free = lanes.findIndex((lane) =>
      lane.every(({ from, to }) => span.from >= to + clearance || from >= span.to + clearance),
    );
    const index = free < 0 ? lanes.push([]) - 1 : free;
    lanes[index].push(span);
    return index;
  });
}

/** The first track lies at y = 0, and the others above it. */
export class Plan {
  /** @type {Map<string, Point[]>} */
  #courses = new Map();
  /** The x of each of `marks`. @type {number[]} */
  #xs = [MARGIN];

  /** @param {Layout} layout @param {number} room The width to fill; a big layout takes more. */
  constructor(layout, room) {
    this.marks = landmarks(layout);
    this.#spread(layout, room);
    this.width = Math.max(room, Math.round(this.#xs[this.#xs.length - 1] + MARGIN));
    const lanes = assignLanes(layout.tracks, SAME_PLACE);
    this.rows = new Map(layout.tracks.map(({ name }, index) => [name, -lanes[index] * ROW_HEIGHT]));
    for (const track of layout.tracks) this.#courses.set(track.name, this.#course(track, layout));
  }

  /**
   * Every gap gets room for its symbols. The rest is shared by the root of the distance, so a
   * station is readable beside a mile of plain line, and the longer gap still looks longer.
   * @param {Layout} layout
   * @param {number} room
   */
  #spread(layout, room) {
    const gaps = this.marks.slice(1).map((to, index) => {
      const from = this.marks[index];
      return { least: leastWidth(layout, from, to), share: Math.sqrt(to - from) };
    });
    const spare = Math.max(
      0,
      gaps.reduce((left, gap) => left - gap.least, room - 2 * MARGIN),
    );
    const shares = gaps.reduce((sum, gap) => sum + gap.share, 0);
    gaps.forEach((gap, index) => {
      this.#xs.push(this.#xs[index] + gap.least + (spare * gap.share) / shares);
    });
  }

  /** @param {Span} track @param {Layout} layout @returns {Point[]} */
  #course(track, layout) {
    const [west, east, y] = [this.x(track.from), this.x(track.to), this.row(track.name)];
    const slope = Math.min(SLOPE_WIDTH, (east - west) / 2);
    /** @param {string} facing */
    const joinedAt = (facing) => {
      const points = layout.points.find((it) => it.branch === track.name && it.facing === facing);
      return points ? this.row(points.track) : y;
    };
    return [
      [west, joinedAt('east')],
      [west + slope, y],
      [east - slope, y],
      [east, joinedAt('west')],
    ];
  }

  /** @param {number} metres */
  x(metres) {
    const { marks } = this;
    let [low, high] = [0, marks.length - 1];
    if (metres <= marks[low]) return this.#xs[low];
    if (metres >= marks[high]) return this.#xs[high];
    while (high - low > 1) {
      const probe = (low + high) >> 1;
      if (marks[probe] <= metres) low = probe;
      else high = probe;
    }
    return interpolate([marks[low], this.#xs[low]], [marks[high], this.#xs[high]], metres);
  }

  /** @param {string} track */
  row(track) {
    return this.rows.get(track) ?? 0;
  }

  /** The point of a track that is at `x`. @param {string} track @param {number} x @returns {Point} */
  over(track, x) {
    const course = this.#courses.get(track) ?? [];
    const next = course.findIndex(([cornerX]) => cornerX >= x);
    if (next > 0) return [x, interpolate(course[next - 1], course[next], x)];
    return [x, course.at(next)?.[1] ?? 0];
  }

  /** @param {string} track @param {number} metres */
  point(track, metres) {
    return this.over(track, this.x(metres));
  }

  /** The line along a track between two positions. @param {string} track @param {{from: number, to: number}} span */
  line(track, { from, to }) {
    const [west, east] = [this.point(track, from), this.point(track, to)];
    const corners = this.#courses.get(track)?.filter(([x]) => x > west[0] && x < east[0]) ?? [];
    return [west, ...corners, east];
  }
}

/** @param {Point} a @param {Point} b @param {number} x */
function interpolate([x0, y0], [x1, y1], x) {
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/**
 * A line that keeps its distance from another, also round its corners.
 * @param {Point[]} line From west to east.
 * @param {number} distance Below it, if positive.
 * @returns {Point[]}
 */
export function beside(line, distance) {
  const angles = line
    .slice(1)
    .map(([x, y], index) => Math.atan2(y - line[index][1], x - line[index][0]));
  return line.map(([x, y], index) => {
    const [before, after] = [
      angles[index - 1] ?? angles[index],
      angles[index] ?? angles[index - 1],
    ];
    const [mean, reach] = [(before + after) / 2, distance / Math.cos((after - before) / 2)];
    return [x - reach * Math.sin(mean), y + reach * Math.cos(mean)];
  });
}

/** @param {Point[]} line */
export function pathOf(line) {
  return `M${line.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`;
}
