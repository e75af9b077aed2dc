// The track that a route uses, which in a section with points is only one of the legs.

import { groupBy } from './network.js';

/** @import {Layout, Lie, Placed, Route, Stretch} from '../types.js' */
/** @import {Network} from './network.js' */

/** Each of the points that a table leaves out doubles the ways to try. */
const MOST_GUESSES = 6;

/**
 * What a walk passes of some sections.
 * @param {ReturnType<Network['walk']>} walk
 * @param {Placed[]} sections
 * @param {number} count How many names they have.
 * @returns `fork` names the points at which it ended, if they are in one of the sections.
 */
function follow(walk, sections, count) {
  /** @type {Map<string, Stretch[]>} */
  const used = new Map();
  let [last, isInside] = ['', false];
  let step = walk.next();
  for (; !step.done; step = walk.next()) {
    const piece = step.value;
    if (piece.from === piece.to) {
      used.get(last)?.push(piece);
      continue;
    }
    const met = sections
      .filter(({ track, from, to }) => track === piece.track && from < piece.to && piece.from < to)
      .sort((a, b) => (a.from - b.from) * piece.way);
    isInside = met.some(({ from, to }) => (piece.way > 0 ? to >= piece.to : from <= piece.from));
    if (met.length === 0 && used.size === count) return { used };
    for (const { name, track, from, to } of met) {
      // On an oval, the walk comes round to sections that the route has left.
      if (name !== last && used.has(name)) continue;
      const stretch = { track, from: Math.max(from, piece.from), to: Math.min(to, piece.to) };
      used.set(name, [...(used.get(name) ?? []), stretch]);
      last = name;
    }
  }
  return { used, fork: isInside ? step.value : undefined };
}

/**
 * The stretches of each section of a route and its overlap. At points that the table leaves out,
 * the path takes the leg that leads to more of its sections. A section that it does not reach is
 * held all the same, so the whole of that is given.
 * @param {Network} network
 * @param {Layout} layout
 * @param {Route} route
 */
export function routePath(network, layout, route) {
  const names = [...route.sections, ...route.overlap.sections];
  const own = layout.sections.filter(({ name }) => names.includes(name));
  const whole = groupBy(own, ({ name }) => name);
  const signal = layout.signals.find(({ name }) => name === route.from);
  if (!signal) return whole;
  /** @param {Record<string, Lie>} lies @param {number} guesses @returns {Map<string, Stretch[]>} */
  const search = (lies, guesses) => {
    const { used, fork } = follow(network.walk(signal, lies), own, whole.size);
    if (!fork || used.size === whole.size || guesses === MOST_GUESSES) return used;
    const normal = search({ ...lies, [fork]: 'normal' }, guesses + 1);
    const reverse = search({ ...lies, [fork]: 'reverse' }, guesses + 1);
    return reverse.size > normal.size ? reverse : normal;
  };
  return new Map([...whole, ...search({ ...route.overlap.points, ...route.points }, 0)]);
}
