// What stands beside the track: signals, and level crossings with their announcements.

import { setAttributes, setText, svg } from './dom.js';
import { middle } from './plan/geometry.js';
import { tracksUnder } from './plan/marks.js';
import { groupBy, wayOf } from './plan/network.js';
import { UNKNOWN, countdown, readApproach, readAspect, readRoad, sentence } from './readings.js';
import { around, textSize } from './sheet.js';

/** @import {Point} from './plan/geometry.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Rig} from './types.js' */

const ROAD_HALF_WIDTH = 14;
/** How far a road is drawn beyond the outermost track. */
const ROAD_REACH = 80;
const HALF_SIGNAL = 17;
const ASPECT_LETTERS = 'on sight'.length;

/**
 * The head points the way that trains go. Its bar lies flat for stop, slants for on sight, and is
 * upright for proceed.
 * @param {Sheet} sheet
 * @param {Layout} layout
 * @returns Writes the captions, which must wait until all symbols have their room.
 */
export function drawSignals(sheet, layout) {
  const signals = layout.signals.map(({ name, track, at, heading }) => {
    const spot = sheet.plan.spot(track, at);
    return { name, at: spot.at, way: spot.way * wayOf(heading) };
  });
  const places = groupBy(signals, ({ at }) => at.join());
  const captions = signals.map(({ name, at, way }) => {
    // Two signals at one place each step back.
    const isShared = places.get(at.join())?.length !== 1;
    const [x, y] = [at[0] - (isShared ? way * HALF_SIGNAL : 0), at[1]];
    const [foot, lamp, title] = [x - way * 16, x + way * 5, svg('title')];
    const head = svg(
      'g',
      { class: 'signal', 'data-signal': name, transform: `translate(${lamp} ${y + 30})` },
      title,
      svg('circle', { r: 9 }),
      svg('path', { d: 'M-5.5 0h11' }),
    );
    const post = svg('path', { class: 'post', d: `M${foot} ${y + 5}v25h${way * 12}` });
    sheet.layers.symbols.append(post, head);
    sheet.reserve({ left: x - HALF_SIGNAL, right: x + HALF_SIGNAL, top: y, bottom: y + 40 });
    sheet.painters.push((bench) => {
      const reading = readAspect(bench, name);
      setAttributes(head, { 'data-tone': reading.tone });
      setText(title, sentence(name, reading));
    });
    const [width] = textSize(Math.max(name.length, ASPECT_LETTERS));
    const aside = way * (HALF_SIGNAL + 1 + width / 2);
    /** @type {Point[]} */
    const wishes = [
      [x - aside, y + 37],
      [x, y + 58],
      [x + aside, y + 37],
    ];
    return () =>
      sheet.caption(name, ASPECT_LETTERS, wishes, [x, y + 30], (bench) => readAspect(bench, name));
  });
  return () => captions.forEach((write) => write());
}

/** A barrier with its lights, on one side of the line. @param {number} x @param {number} y @param {number} turn In degrees. */
function barrier(x, y, turn) {
  const boom = `M0 0h${2 * ROAD_HALF_WIDTH + 6}`;
  const arm = svg(
    'g',
    { class: 'arm' },
    svg('path', { d: boom }),
    svg('path', { class: 'stripes', d: boom }),
  );
  return svg(
    'g',
    { transform: `translate(${x} ${y}) rotate(${turn}) translate(${-ROAD_HALF_WIDTH - 5} 0)` },
    arm,
    svg('circle', { class: 'hinge', r: 3.5 }),
    svg('circle', { class: 'light', cx: -11, r: 4 }),
    svg('circle', { class: 'light second', cx: -22, r: 4 }),
  );
}

/** @param {Sheet} sheet @param {string} name @param {Point[]} crossings All at the same x. */
function drawRoad(sheet, name, crossings) {
  const [[x], ys] = [crossings[0], crossings.map(([, y]) => y)];
  const [top, bottom] = [Math.min(...ys) - ROAD_REACH, Math.max(...ys) + ROAD_REACH];
  const [left, right] = [x - ROAD_HALF_WIDTH, x + ROAD_HALF_WIDTH];
  sheet.layers.ground.append(
    svg('rect', { class: 'road', x: left, y: top, width: right - left, height: bottom - top }),
    svg('path', { class: 'centre-line', d: `M${x} ${top}V${bottom}` }),
  );
  const gates = svg('g', { class: 'gates' }, barrier(x, top + 34, 0), barrier(x, bottom - 34, 180));
  sheet.layers.symbols.append(gates);
  sheet.reserve({ left, right, top, bottom });
  sheet.reserve({ left: left - 32, right, top, bottom: top + 40 });
  sheet.reserve({ left, right: right + 32, top: bottom - 40, bottom });
  const wishes = around(x, [top - 18, bottom + 18], 0);
  sheet.caption(name, UNKNOWN.word.length, wishes, null, (bench) => readRoad(bench, name));
  const size = textSize('warning in 000 s'.length);
  const timer = sheet.write(sheet.claim(size, [[right + 80, top - 11]], null));
  timer.setAttribute('data-tone', 'caution');
  sheet.painters.push((bench) => {
    const { word, tone } = readRoad(bench, name);
    setAttributes(gates, { 'data-road': word, 'data-tone': tone });
    setText(timer, countdown(bench, name));
  });
}

/** Without a common axis, a road is drawn at each track that it crosses. @param {Sheet} sheet @param {Layout} layout */
export function drawRoads(sheet, layout) {
  const { plan } = sheet;
  for (const road of layout.roads) {
    const crossings = tracksUnder(layout, road).map(({ name }) => plan.point(name, middle(road)));
    const groups = groupBy(crossings, (at) => (plan.axis ? Math.round(at[0]) : at));
    for (const group of groups.values()) drawRoad(sheet, road.name, group);
  }
}

/** Each approach's announcement is shown over the contacts that time its trains. @param {Sheet} sheet @param {Rig} rig @param {Layout} layout */
export function drawAnnouncements(sheet, rig, layout) {
  for (const { name, contacts } of rig.crossings.flatMap((crossing) => crossing.approaches)) {
    const [first, second] = contacts.map((contact) =>
      layout.pedals.find((pedal) => pedal.name === contact),
    );
    if (!first || !second) continue;
    const [[x0, y], [x1]] = [first, second].map(({ track, from }) => sheet.plan.point(track, from));
    const wishes = around((x0 + x1) / 2, [y - 58, y - 90]);
    sheet.caption(name, 'announced ×00'.length, wishes, null, (bench) => readApproach(bench, name));
  }
}
