// Sections on the track, and the paths of the routes that hold them.

import { names, setAttributes, setText, svg } from './dom.js';
import { interpolate, middle, pathOf } from './plan/geometry.js';
import { longest } from './plan/marks.js';
import { groupBy } from './plan/network.js';
import { routePath } from './plan/route-path.js';
import { readBlock, sentence } from './readings.js';
import { around, smallSize } from './sheet.js';

/** @import {Point} from './plan/geometry.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Route, Tone} from './types.js' */

/** Where sections overlap, the later of these is seen. @type {Tone[]} */
const BY_RESTRICTION = ['clear', 'caution', 'unknown', 'danger', 'fault'];
const HALF_JOINT = 7;

/** @param {Sheet} sheet @param {Layout} layout */
export function drawSections(sheet, layout) {
  const layers = new Map(BY_RESTRICTION.map((tone) => [tone, svg('g', { 'data-tone': tone })]));
  sheet.layers.track.append(...layers.values());
  for (const [name, stretches] of groupBy(layout.sections, ({ name }) => name)) {
    const d = pathOf(...sheet.plan.trace(...stretches));
    const title = svg('title');
    const shape = svg(
      'g',
      { 'data-section': name },
      title,
      svg('path', { class: 'bed', d }),
      svg('path', { class: 'section', d }),
    );
    sheet.painters.push((bench) => {
      const reading = readBlock(bench, name);
      const layer = layers.get(reading.tone);
      if (shape.parentNode !== layer) layer?.append(shape);
      setText(title, sentence(name, reading));
    });
  }
}

/** A track circuit has a joint wherever its track goes on without it. @param {Sheet} sheet @param {Layout} layout */
export function drawJoints({ plan, layers }, layout) {
  /** @param {Point} point */
  const key = (point) => point.map(Math.round).join();
  const drawn = new Set(plan.ends.map(({ at }) => key(at)));
  const circuits = layout.sections.filter(({ circuit }) => circuit);
  for (const stretches of groupBy(circuits, ({ name }) => name).values()) {
    const parts = stretches.flatMap((stretch) => plan.parts(stretch));
    const tips = parts.flatMap((line) => [line.slice(0, 2), line.slice(-2).reverse()]);
    for (const [place, [[[x, y], [nextX, nextY]], ...others]] of groupBy(tips, ([at]) => key(at))) {
      if (others.length > 0 || drawn.has(place)) continue;
      drawn.add(place);
      const angle = Math.atan2(nextY - y, nextX - x);
      const [dx, dy] = [-HALF_JOINT * Math.sin(angle), HALF_JOINT * Math.cos(angle)];
      const d = pathOf([
        [x - dx, y - dy],
        [x + dx, y + dy],
      ]);
      layers.symbols.append(
        svg('path', { class: 'insulation', d }),
        svg('path', { class: 'joint', d }),
      );
    }
  }
}

/** A section's name stands under its rail, or beside it on a diagonal. @param {Sheet} sheet @param {Layout} layout */
export function nameSections(sheet, layout) {
  // A counted section has a plate too. In a band below several tracks, that does not tell which.
  const isUnclear =
    sheet.plan.axis && layout.tracks.length > 1 && new Set(names(layout.sections)).size > 1;
  const named = layout.sections.filter(({ circuit }) => circuit || isUnclear);
  for (const [name, stretches] of groupBy(named, ({ name }) => name)) {
    const [size, main] = [smallSize(name), longest(stretches)];
    const parts = [main, ...stretches].flatMap((stretch) => sheet.plan.trace(stretch));
    const wishes = parts.flatMap((line) => {
      const [left, right] = [line[0][0], line[line.length - 1][0]];
      const x = (left + right) / 2;
      const y = interpolate(line, x);
      if (y !== interpolate(line, x + 1) && y !== interpolate(line, x - 1)) {
        return around(x, [y, y + 8, y - 8], size[0] / 2 + 20);
      }
      return [0.4, 1].flatMap((share) => around(x, [y + 15], (share * (right - left)) / 2));
    });
    const thing = sheet.plan.point(main.track, middle(main));
    const nearest = wishes.filter(([x, y]) => Math.hypot(x - thing[0], y - thing[1]) < size[0]);
    const at = sheet.find(size, [...nearest, ...wishes]) ?? sheet.claim(size, [], thing);
    const label = sheet.write(at, name);
    label.classList.add('section-name');
    sheet.painters.push((bench) =>
      setAttributes(label, { 'data-tone': readBlock(bench, name).tone }),
    );
  }
}

/** What a route holds is lit from behind, so that the state of each section stays in view. @param {Sheet} sheet @param {Route[]} routes @param {Layout} layout */
export function drawRoutes({ plan, layers, painters }, routes, layout) {
  const byName = new Map(routes.map((route) => [route.name, route]));
  /** @param {Route} route @param {string[]} held */
  const light = (route, held) =>
    [...routePath(plan.network, layout, route)].flatMap(([name, stretches]) => {
      if (!held.includes(name)) return [];
      const attributes = {
        class: route.sections.includes(name) ? 'lit' : 'lit overlap',
        d: pathOf(...plan.trace(...stretches)),
        'data-route': route.name,
        'data-holds': name,
      };
      return [svg('path', attributes)];
    });
  /** @type {Map<string, {held: string, shape: SVGElement}>} */
  const shown = new Map();
  painters.push(({ frame }) => {
    const holds = new Map(Object.entries(frame?.holds ?? {}));
    for (const [name, { held, shape }] of shown) {
      if (holds.get(name)?.join() === held) continue;
      shape.remove();
      shown.delete(name);
    }
    for (const [name, held] of holds) {
      const route = byName.get(name);
      if (!route || shown.has(name)) continue;
      const shape = layers.routes.appendChild(svg('g', {}, ...light(route, held)));
      shown.set(name, { held: held.join(), shape });
    }
  });
}
