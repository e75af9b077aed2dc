// The track that a route uses, which in a section with points is only one of the legs.

import { groupBy } from './network.js';

/** @import {Layout, Route, Stretch} from '../types.js' */
/** @import {Network} from './network.js' */

/**
 * The stretches of each section of a route and its overlap. Where the table does not agree with
 * the layout, the section is held all the same. Then the whole of it is given.
 * @param {Network} network
 * @param {Layout} layout
 * @param {Route} route
 */
export function routePath(network, layout, route) {
  const names = [...route.sections, ...route.overlap.sections];
  const own = layout.sections.filter(({ name }) => names.includes(name));
  const signal = layout.signals.find(({ name }) => name === route.from);
  /** @type {Map<string, Stretch[]>} */
  const used = new Map();
  const lies = { ...route.overlap.points, ...route.points };
  let last = '';
  for (const piece of signal ? network.walk(signal, lies) : []) {
    if (piece.from === piece.to) {
      used.get(last)?.push(piece);
      continue;
    }
    const met = own
      .filter(({ track, from, to }) => track === piece.track && from < piece.to && piece.from < to)
      .sort((a, b) => (a.from - b.from) * piece.way);
    if (met.length === 0 && used.size === names.length) break;
    for (const { name, track, from, to } of met) {
      // On an oval, the walk comes round to sections that the route has left.
      if (name !== last && used.has(name)) continue;
      const stretch = { track, from: Math.max(from, piece.from), to: Math.min(to, piece.to) };
      used.set(name, [...(used.get(name) ?? []), stretch]);
      last = name;
    }
  }
  return new Map([...groupBy(own, ({ name }) => name), ...used]);
}
