// The simulator's trains, which ride above the rail so that the section's state stays in view.

import { svg } from './dom.js';
import { beside, pathOf } from './plan.js';
import { LETTER_WIDTH } from './sheet.js';

/** @import {Plan} from './plan.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Train} from './types.js' */

/** The room over a track that a train and its label take. */
export const TRAIN_HEADROOM = 40;
const KMH_PER_MS = 3.6;

/** The length of each track that lies under a train. @param {Train} train */
function stretchesUnder({ wheels }) {
  /** @type {Map<string, {from: number, to: number}>} */
  const stretches = new Map();
  for (const [track, at] of wheels) {
    const { from, to } = stretches.get(track) ?? { from: at, to: at };
    stretches.set(track, { from: Math.min(from, at), to: Math.max(to, at) });
  }
  return [...stretches];
}

/** @param {Plan} plan @param {Train} train */
function shapeOf(plan, train) {
  const line = stretchesUnder(train)
    .sort(([, a], [, b]) => a.from - b.from)
    .flatMap(([track, stretch]) => plan.line(track, stretch));
  const body = beside(line, -16);
  // Wheels that would be drawn on top of each other are drawn once.
  const axles = new Map(
    train.wheels.map(([track, at]) => [Math.round(plan.x(at) / 7), plan.point(track, at)]),
  );
  const wheels = beside(
    [...axles.values(), line[line.length - 1]].sort(([a], [b]) => a - b),
    -8,
  );
  const shape = svg(
    'g',
    { class: `train ${train.state}` },
    svg('path', { class: 'body', d: pathOf(body) }),
    svg('path', { class: 'wheels', d: wheels.map(([x, y]) => `M${x} ${y}h0`).join('') }),
  );
  return { shape, x: (line[0][0] + line[line.length - 1][0]) / 2 };
}

/** @param {Train} train */
function labelOf({ train, state, heading, speed }) {
  if (state !== 'driven') return `${train} ${state}`;
  const text = `${train} ${Math.round(Math.abs(speed) * KMH_PER_MS)} km/h`;
  return heading === 'east' ? `${text} ►` : `◄ ${text}`;
}

/** @param {Sheet} sheet */
export function drawTrains({ plan, layers, painters }) {
  painters.push(({ frame }) => {
    layers.trains.replaceChildren();
    /** Where the last label on each row ends. @type {Map<number, number>} */
    const freeFrom = new Map();
    const trains = (frame?.railway?.trains ?? []).filter((train) => train.wheels.length > 0);
    const drawn = trains.map((train) => ({ train, ...shapeOf(plan, train) }));
    for (const { train, shape, x } of drawn.sort((a, b) => a.x - b.x)) {
      const label = labelOf(train);
      const half = (label.length * LETTER_WIDTH) / 2 + 4;
      const row = plan.row(train.wheels[train.wheels.length >> 1][0]);
      const centre = Math.max(Math.min(x, plan.width - half), (freeFrom.get(row) ?? 0) + half);
      freeFrom.set(row, centre + half);
      shape.append(svg('text', { x: centre, y: row - 31 }, label));
      layers.trains.append(shape);
    }
  });
}
