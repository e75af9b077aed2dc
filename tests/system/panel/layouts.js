// Random layouts, in the form that the API gives them.

/** @import {Heading, Layout} from '../../../panel/types.js' */
/** @typedef {{name: string, start: number, length: number, isMirrored: boolean}} Track */

/** @param {Partial<Layout>} parts @returns {Layout} */
export function layoutOf(parts) {
  const lineside = { heads: [], pedals: [], cables: [], signals: [], roads: [], posts: [] };
  const plan = { tracks: [], joins: [], buffers: [], diamonds: [], points: [], sections: [] };
  return { ...lineside, ...plan, vehicles: [], trains: [], ...parts };
}

/**
 * Lays track from left to right, and connects only neighbours. So the layout can lie flat, unless
 * it is given `knots`, which join any two ends. Nothing in the result tells how it was laid: the
 * tracks count their metres either way, from anywhere, and all lists are shuffled.
 * @param {() => number} random
 * @param {{steps: number, widest: number, knots: number}} size
 */
export function randomLayout(random, { steps, widest, knots }) {
  /** @param {number} count */
  const below = (count) => Math.floor(random() * count);
  const layout = layoutOf({});
  /** The tracks that are still being laid, from top to bottom. @type {Track[]} */
  const growing = [];
  /** @type {Track[]} */
  const tracks = [];
  /** @type {string[]} */
  const free = [];
  const begin = () => {
    const name = `t${tracks.length}`;
    tracks.push({ name, start: below(3) * 100, length: 0, isMirrored: random() < 0.3 });
    return tracks[tracks.length - 1];
  };
  /** @param {Track} track @param {boolean} isRight @returns {Heading} */
  const side = ({ isMirrored }, isRight) => (isRight === isMirrored ? 'west' : 'east');
  /** @param {Track} track @param {boolean} isRight */
  const end = (track, isRight) => `${track.name}.${side(track, isRight)}`;
  /** @param {Track} track */
  const lay = (track) => {
    track.length += [10, 20, 60, 400][below(4)];
    return { track: track.name, at: track.start + (track.isMirrored ? -1 : 1) * track.length };
  };
  /** @param {Track} track @param {Track} branch @param {boolean} facesRight */
  const addPoints = (track, branch, facesRight) =>
    layout.points.push({
      name: `p${layout.points.length}`,
      ...lay(track),
      facing: side(track, facesRight),
      branch: branch.name,
      branch_end: side(branch, !facesRight),
    });

  for (let step = 0; step < steps; step++) {
    const [index, flip, kind] = [below(growing.length), below(2), below(12)];
    const [track, next] = growing.slice(index);
    const hasRoom = growing.length < widest;
    if (!track || (kind === 0 && hasRoom)) {
      growing.splice(index + flip, 0, begin());
      free.push(end(tracks[tracks.length - 1], false));
    } else if (kind === 1 && growing.length > 1) {
      free.push(end(growing.splice(index, 1)[0], true));
    } else if (kind <= 4 && hasRoom) {
      const branch = begin();
      addPoints(track, branch, true);
      growing.splice(index + flip, 0, branch);
    } else if (kind <= 6 && next) {
      addPoints(flip ? track : next, growing.splice(index + flip, 1)[0], false);
    } else if (kind === 7 && next) {
      const crossover = begin();
      addPoints(flip ? track : next, crossover, true);
      addPoints(flip ? next : track, crossover, false);
    } else if (kind === 8 && next) {
      layout.diamonds.push({ name: `x${step}`, places: [lay(track), lay(next)] });
      growing.splice(index, 2, next, track);
    } else if (kind === 9) {
      growing[index] = begin();
      layout.joins.push([end(track, true), end(growing[index], false)]);
    } else {
      layout.signals.push({ name: `s${step}`, ...lay(track), heading: side(track, flip > 0) });
    }
  }
  free.push(...growing.map((track) => end(track, true)));
  for (const track of tracks) {
    const [from, to] = [track.start, lay(track).at].sort((a, b) => a - b);
    layout.tracks.push({ name: track.name, from, to });
    layout.sections.push({ name: `tc_${track.name}`, track: track.name, from, to, circuit: true });
  }
  for (const list of /** @type {unknown[][]} */ ([free, layout.tracks, layout.points])) {
    list.forEach((item, index) => {
      const other = below(index + 1);
      [list[index], list[other]] = [list[other], item];
    });
  }
  while (knots-- > 0 && free.length >= 2) layout.joins.push(free.splice(0, 2));
  layout.buffers = free.filter(() => below(2));
  return layout;
}
