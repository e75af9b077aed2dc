// What stands beside the track: signals, and level crossings with their announcements.

import { setAttributes, setText, svg } from './dom.js';
import { middle } from './plan.js';
import { countdown, readApproach, readAspect, readRoad } from './readings.js';
import { LETTER_WIDTH, around } from './sheet.js';

/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Rig} from './types.js' */

const ROAD_HALF_WIDTH = 14;
/** How far a road is drawn beyond the outermost track. */
const ROAD_REACH = 66;

/** The head points the way that trains go. Its bar lies flat for stop, and upright for proceed. @param {Sheet} sheet @param {Layout} layout */
export function drawSignals(sheet, layout) {
  for (const { name, track, at, heading } of layout.signals) {
    const [x, y] = sheet.plan.point(track, at);
    const way = heading === 'east' ? 1 : -1;
    const [foot, lamp] = [x - way * 16, x + way * 5];
    const head = svg(
      'g',
      { class: 'signal', transform: `translate(${lamp} ${y + 30})` },
      svg('circle', { r: 9 }),
      svg('path', { d: 'M-5.5 0h11' }),
    );
    const post = svg('path', { class: 'post', d: `M${foot} ${y + 5}v25h${way * 12}` });
    sheet.layers.symbols.append(post, head);
    sheet.reserve({ left: x - 17, right: x + 17, top: y, bottom: y + 40 });
    const behind = x - way * (24 + (Math.max(name.length, 7) * LETTER_WIDTH) / 2);
    sheet.caption(
      name,
      7,
      [
        [behind, y + 36],
        [x, y + 58],
      ],
      (bench) => readAspect(bench, name),
    );
    sheet.painters.push((bench) =>
      setAttributes(head, { 'data-tone': readAspect(bench, name).tone }),
    );
  }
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

/** @param {Sheet} sheet @param {Layout} layout */
export function drawRoads(sheet, layout) {
  for (const road of layout.roads) {
    const x = sheet.plan.x(middle(road));
    const crossed = layout.tracks.filter((track) => track.from <= road.to && road.from <= track.to);
    const top = Math.min(0, ...crossed.map(({ name }) => sheet.plan.row(name))) - ROAD_REACH - 14;
    const [left, right, bottom] = [x - ROAD_HALF_WIDTH, x + ROAD_HALF_WIDTH, ROAD_REACH + 14];
    sheet.layers.ground.append(
      svg('rect', { class: 'road', x: left, y: top, width: right - left, height: bottom - top }),
      svg('path', { class: 'centre-line', d: `M${x} ${top}V${bottom}` }),
    );
    const gates = svg(
      'g',
      { class: 'gates' },
      barrier(x, top + 34, 0),
      barrier(x, bottom - 34, 180),
    );
    sheet.layers.symbols.append(gates);
    sheet.reserve({ left, right, top, bottom });
    sheet.reserve({ left: left - 32, right, top, bottom: top + 40 });
    sheet.reserve({ left, right: right + 32, top: bottom - 40, bottom });
    sheet.caption(road.name, 7, [[x, top - 18]], (bench) => readRoad(bench, road.name));
    const letters = 'warning in 000 s'.length;
    const timer = sheet.write(sheet.claim(letters, [[right + 70, top - 11]]));
    timer.setAttribute('data-tone', 'caution');
    sheet.painters.push((bench) => {
      const { word, tone } = readRoad(bench, road.name);
      setAttributes(gates, { 'data-road': word, 'data-tone': tone });
      setText(timer, countdown(bench, road.name));
    });
  }
}

/** Each approach's announcement is shown over the contacts that time its trains. @param {Sheet} sheet @param {Rig} rig @param {Layout} layout */
export function drawAnnouncements(sheet, rig, layout) {
  for (const { name, contacts } of rig.crossings.flatMap((crossing) => crossing.approaches)) {
    const [first, second] = contacts.map((contact) =>
      layout.pedals.find((pedal) => pedal.name === contact),
    );
    if (!first || !second) continue;
    const x = (sheet.plan.x(first.from) + sheet.plan.x(second.from)) / 2;
    const y = sheet.plan.row(first.track);
    const wishes = around(x, [y - 58, y - 90]);
    sheet.caption(name, 'announced ×00'.length, wishes, (bench) => readApproach(bench, name));
  }
}
