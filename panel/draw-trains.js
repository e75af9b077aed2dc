// The simulator's trains, which ride above the rail so that the section's state stays in view.

import { svg } from './dom.js';
import { LETTER_WIDTH, beside, interpolate, pathOf } from './plan/geometry.js';
import { linesUnder } from './plan/train-path.js';

/** @import {Plan} from './plan/plan.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Train} from './types.js' */

/** The room over a track that a train and its label take. */
export const TRAIN_HEADROOM = 40;
const KMH_PER_MS = 3.6;
const WHEEL_PITCH = 7;

/** @param {Plan} plan @param {Train} train */
function shapeOf(plan, train) {
  const spots = train.wheels.map(([track, at]) => plan.spot(track, at));
  // Wheels that would be drawn on top of each other are drawn once.
  const axles = new Map(spots.map((spot) => [Math.round(spot.at[0] / WHEEL_PITCH), spot]));
  const wheels = [...axles.values()].map(({ line, at: [x, y] }) => {
    const ahead = Math.min(x + 1, line.course[line.course.length - 1][0]);
    const [behindY, aheadY] = [ahead - 1, ahead].map((at) => interpolate(line.course, at));
    const angle = Math.atan(aheadY - behindY);
    return `M${x + 8 * Math.sin(angle)} ${y - 8 * Math.cos(angle)}h0`;
  });
  const body = linesUnder(spots).map((line) => beside(line, -16));
  const shape = svg(
    'g',
    { class: `train ${train.state}` },
    svg('path', { class: 'body', d: pathOf(...body) }),
    svg('path', { class: 'wheels', d: wheels.join('') }),
  );
  const { line, at } = spots[spots.length >> 1];
  // A train on a diagonal has its label over the level track next above it.
  const rows = line.course.map(([, y]) => y).sort((a, b) => b - a);
  const row = rows.find((y) => y <= at[1] + 1) ?? at[1];
  const isRightward = spots[0].way > 0 === (train.heading === 'east');
  return { shape, x: at[0], row, label: labelOf(train, isRightward) };
}

/** @param {Train} train @param {boolean} isRightward */
function labelOf({ train, state, speed }, isRightward) {
  if (state !== 'driven') return `${train} ${state}`;
  const kmh = Math.abs(speed) * KMH_PER_MS;
  // A model train runs at about 1 km/h.
  const text = `${train} ${Number(kmh.toFixed(kmh < 3 ? 1 : 0))} km/h`;
  return isRightward ? `${text} ►` : `◄ ${text}`;
}

/** @param {Sheet} sheet */
export function drawTrains({ plan, layers, painters }) {
  painters.push(({ frame }) => {
    layers.trains.replaceChildren();
    /** Where the last label on each row ends. @type {Map<number, number>} */
    const freeFrom = new Map();
    const trains = (frame?.railway?.trains ?? []).filter((train) => train.wheels.length > 0);
    const drawn = trains.map((train) => shapeOf(plan, train));
    for (const { shape, x, row, label } of drawn.sort((a, b) => a.x - b.x)) {
      const half = (label.length * LETTER_WIDTH) / 2 + 4;
      const centre = Math.max(Math.min(x, plan.width - half), (freeFrom.get(row) ?? 0) + half);
      freeFrom.set(row, centre + half);
      shape.append(svg('text', { x: centre, y: row - 31 }, label));
      layers.trains.append(shape);
    }
  });
}
