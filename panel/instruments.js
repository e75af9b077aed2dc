// The things that are not on the track: the commutator's discs, the tone, and the rake.

import { html, pane, setAttributes, setReading, setText, svg } from './dom.js';
import { UNKNOWN, plain, readBlock } from './readings.js';

/** @import {Receiver, Rig, View} from './types.js' */

/** @param {number} radius @param {string} className */
function disc(radius, className) {
  return svg(
    'g',
    { class: className },
    svg('circle', { class: 'teeth', r: radius, pathLength: 100 }),
    svg('circle', { class: 'face', r: radius - 2 }),
    svg('circle', { class: 'stud', cy: 8 - radius, r: 3.5 }),
  );
}

/** At rest, the brush lies over both discs' studs. @returns {View} */
function commutator() {
  const [ring, sun] = [disc(38, 'ring'), disc(22, 'sun')];
  const brush = svg(
    'g',
    { class: 'brush' },
    svg('path', { d: 'M0 0V-40' }),
    svg('circle', { r: 3 }),
  );
  const dial = svg(
    'svg',
    { class: 'discs', viewBox: '-42 -42 84 84', 'aria-hidden': 'true' },
    ring,
    sun,
    brush,
  );
  const state = html('span', { class: 'badge' });
  const [teethIn, teethOut] = [html('p', { class: 'sun' }), html('p', { class: 'ring' })];
  const element = pane('commutator', 'Commutator', state);
  element.append(
    html('div', { class: 'row' }, dial, html('div', { class: 'mono' }, teethIn, teethOut)),
  );
  return {
    element,
    paint({ frame }) {
      const gear = frame?.commutator;
      const known = gear?.at_rest ? plain('at rest', 'clear') : plain('off rest', 'danger');
      setReading(state, gear ? known : UNKNOWN);
      setText(teethIn, `sun   ${gear?.in ?? '?'} in`);
      setText(teethOut, `ring  ${gear?.out ?? '?'} out`);
      setAttributes(dial, { 'data-known': String(Boolean(gear)) });
      setAttributes(sun, { transform: `rotate(${gear?.sun ?? 0})` });
      setAttributes(ring, { transform: `rotate(${gear?.ring ?? 0})` });
      setAttributes(brush, { transform: `rotate(${gear?.brush ?? 0})` });
    },
  };
}

/** A meter whose middle third is the receiver's tolerance. @param {Receiver} receiver @returns {View} */
function toneMeter({ name, tone, tolerance }) {
  const allowed = tone * tolerance;
  const needle = svg('path', { class: 'needle', d: 'M0 36V16m-4 -6h8l-4 7z' });
  const meter = svg(
    'svg',
    { class: 'meter', viewBox: '-105 6 210 50', 'aria-hidden': 'true' },
    svg('path', { class: 'scale', d: 'M-99 29H99' }),
    svg('path', { class: 'scale band', d: 'M-33 29H33' }),
    svg('text', { x: -33, y: 50 }, (tone - allowed).toFixed(0)),
    svg('text', { x: 33, y: 50 }, (tone + allowed).toFixed(0)),
    needle,
  );
  const state = html('span', { class: 'badge' });
  const figure = html('p', { class: 'figure mono' });
  const element = pane(`tone-${name}`, `Tone at ${name}`, state);
  element.append(figure, meter);
  return {
    element,
    paint(bench) {
      const heard = bench.value('board.tone');
      const error = ((heard ?? 0) - tone) / Math.max(allowed, Number.EPSILON);
      const sounding =
        Math.abs(error) <= 1 ? plain('in band', 'clear') : plain('off band', 'danger');
      const known = heard ? sounding : plain('silent', 'danger');
      setReading(state, heard === undefined ? UNKNOWN : known);
      setText(figure, `${heard ?? '?'} Hz`);
      setAttributes(needle, {
        transform: `translate(${33 * Math.max(-3, Math.min(3, error))})`,
        visibility: heard ? 'visible' : 'hidden',
      });
    },
  };
}

/** @param {Rig} rig @param {string[]} vehicles @returns {View} */
function rake(rig, vehicles) {
  const tails = new Set(rig.tails.map((tail) => tail.name));
  const cars = vehicles.map((name) => {
    const [state, coupling] = [html('span', { class: 'state' }), html('small')];
    const item = html('li', {}, html('div', { class: 'vehicle' }, name, state), coupling);
    return { name, state, coupling, item };
  });
  const engine = html('li', {}, html('div', { class: 'vehicle engine' }, 'engine'));
  const element = pane('rake', 'Rake');
  element.append(html('ol', { tabindex: 0 }, engine, ...cars.map((car) => car.item)));
  return {
    element,
    paint(bench) {
      for (const { name, state, coupling, item } of cars) {
        // Only the simulator can see a coupling.
        const isCoupled = bench.frame?.railway?.coupled[name];
        const word = isCoupled ? 'coupled' : 'parted';
        setText(coupling, isCoupled === undefined ? '' : word);
        setAttributes(item, { 'data-coupling': isCoupled === undefined ? 'unknown' : word });
        if (tails.has(name)) setReading(state, readBlock(bench, name));
      }
    },
  };
}

/** @param {Rig} rig @returns {View | null} */
export function instrumentsView(rig) {
  const vehicles = rig.layout?.vehicles ?? [];
  const views = [
    ...(rig.sections.some((section) => section.commutator) ? [commutator()] : []),
    ...rig.receivers.map(toneMeter),
    ...(vehicles.length > 0 ? [rake(rig, vehicles)] : []),
  ];
  if (views.length === 0) return null;
  return {
    element: html('div', { id: 'instruments' }, ...views.map((view) => view.element)),
    paint: (bench) => views.forEach((view) => view.paint(bench)),
  };
}
