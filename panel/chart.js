// The rolling timing chart. It draws every change, so a pulse shorter than a frame shows.

import { html, menu, names, pane, setAttributes, setText, svg } from './dom.js';

/** @import {Rig, View} from './types.js' */
/** @typedef {[time: number, value: number]} Step */

const WINDOWS = new Map([
  ['10 s', 10],
  ['1 min', 60],
  ['5 min', 300],
]);
const FIRST_TRACES = 14;
const MOST_STEPS = 4000;
const [WIDTH, HEIGHT] = [1000, 20];

/** A little of everything, the blocks first. @param {Rig} rig */
function firstTraces(rig) {
  const pedals = rig.inputs.filter((input) => input.pedal);
  const chosen = [
    ...rig.sections
      .slice(0, 2)
      .flatMap(({ name, circuit }) => [`${name}.clear`, circuit ?? `${name}.axles`]),
    ...rig.routes.slice(0, 1).flatMap(({ name, from }) => [`${name}.set`, `${from}.proceed`]),
    ...rig.crossings.slice(0, 1).flatMap(({ name }) => [`${name}.timing`, `${name}.warning`]),
    ...rig.receivers.slice(0, 1).map(({ name }) => `${name}.intact`),
    ...[pedals.slice(0, 6), rig.outputs, rig.relays, rig.inputs].flatMap(names),
  ];
  return [...new Set(chosen)].slice(0, FIRST_TRACES);
}

/** @param {Step[]} steps @param {number} now @param {number} seconds */
function outline(steps, now, seconds) {
  const start = now - seconds;
  const firstInside = steps.findIndex(([time]) => time > start);
  const seen = steps.slice(firstInside < 0 ? -1 : Math.max(0, firstInside - 1));
  if (seen.length === 0) return { line: '', area: '' };
  const most = Math.max(1, ...seen.map(([, value]) => value));
  const points = seen.map(([time, value]) => [
    Math.max(0, ((time - start) / seconds) * WIDTH).toFixed(1),
    (HEIGHT - 3 - (Math.max(0, value) / most) * (HEIGHT - 6)).toFixed(1),
  ]);
  const line = `M${points[0].join(' ')}${points.map(([x, y]) => `H${x}V${y}`).join('')}H${WIDTH}`;
  return { line, area: `${line}V${HEIGHT - 3}H${points[0][0]}z` };
}

/** @param {string} name */
function trace(name) {
  const [area, line] = [svg('path', { class: 'area' }), svg('path', { class: 'line' })];
  const box = {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    preserveAspectRatio: 'none',
    'aria-hidden': 'true',
  };
  const value = html('span');
  const row = html(
    'li',
    {},
    html('span', { title: name }, name),
    svg('svg', box, area, line),
    value,
  );
  return { row, area, line, value, steps: /** @type {Step[]} */ ([]) };
}

/** @param {Rig} rig @returns {View} */
export function chartView(rig) {
  const traces = new Map(firstTraces(rig).map((name) => [name, trace(name)]));
  const rows = html('ul', { class: 'mono' }, ...[...traces.values()].map(({ row }) => row));
  const [signal, span] = [menu(names(rig.signals)), menu([...WINDOWS.keys()])];
  signal.setAttribute('aria-label', 'Signal to trace');
  span.setAttribute('aria-label', 'Time shown');
  span.value = '1 min';
  const toggle = html('button', { type: 'button' });
  const nameToggle = () => setText(toggle, traces.has(signal.value) ? 'Hide' : 'Show');
  nameToggle();
  signal.addEventListener('change', nameToggle);
  toggle.addEventListener('click', () => {
    traces.get(signal.value)?.row.remove();
    if (signal.value && !traces.delete(signal.value)) {
      const added = trace(signal.value);
      traces.set(signal.value, added);
      rows.append(added.row);
    }
    nameToggle();
  });
  const ticks = [html('span'), html('span'), html('span')];
  const element = pane('chart', 'Timing', html('div', { class: 'row' }, signal, toggle, span));
  element.append(rows, html('div', { class: 'axis mono muted' }, ...ticks));

  return {
    element,
    receive({ time, signals, changes }) {
      // A whole state follows a gap, and what happened in the gap is not known.
      if (signals) for (const [name, each] of traces) each.steps = [[time, signals[name].value]];
      for (const change of changes ?? [])
        traces.get(change.signal)?.steps.push([change.time, change.value]);
      for (const { steps } of traces.values()) steps.splice(0, steps.length - MOST_STEPS);
    },
    paint(bench) {
      const now = bench.frame?.time;
      const seconds = WINDOWS.get(span.value) ?? 60;
      for (const [name, { steps, line, area, value }] of traces) {
        const level = bench.value(name);
        if (now !== undefined && steps.length === 0) steps.push([now, level ?? 0]);
        const drawn = outline(now === undefined ? [] : steps, now ?? 0, seconds);
        setAttributes(line, { d: drawn.line });
        setAttributes(area, { d: drawn.area });
        setText(value, String(level ?? '?'));
      }
      [`−${seconds} s`, `−${seconds / 2} s`, 'now'].forEach((text, index) =>
        setText(ticks[index], text),
      );
    },
  };
}
