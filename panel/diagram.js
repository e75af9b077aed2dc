// The signalling diagram, which is drawn again whenever its width changes.

import { html, names, svg } from './dom.js';
import { drawCables, drawDetectors } from './draw-detectors.js';
import { drawAnnouncements, drawRoads, drawSignals } from './draw-lineside.js';
import { drawJoints, drawRoutes, drawSections, nameSections } from './draw-sections.js';
import { drawPosts, drawRuler, drawSectionPlates } from './draw-spans.js';
import { drawEnds, drawPoints, drawRails, nameTracks } from './draw-track.js';
import { TRAIN_HEADROOM, drawTrains } from './draw-trains.js';
import { arrange } from './plan/arrange.js';
import { Plan } from './plan/plan.js';
import { Sheet } from './sheet.js';

/** @import {Bench} from './bench.js' */
/** @import {Layout, Painter, Rig, View} from './types.js' */

const EDGE = 10;
/** A layout that is a little too wide is drawn smaller. Below this, its labels are hard to read. */
const LEAST_SCALE = 0.78;

/** What comes first gets the best place for its label. @param {Rig} rig @param {Layout} layout @param {Plan} plan @param {number} room */
function draw(rig, layout, plan, room) {
  const sheet = new Sheet(plan);
  drawRails(sheet, TRAIN_HEADROOM);
  drawSections(sheet, layout);
  drawJoints(sheet, layout);
  drawEnds(sheet, layout);
  drawRoutes(sheet, rig.routes, layout);
  const captionSignals = drawSignals(sheet, layout);
  drawRoads(sheet, layout);
  captionSignals();
  drawDetectors(sheet, rig, layout);
  nameSections(sheet, layout);
  drawPoints(sheet, new Set(names(rig.points)));
  drawAnnouncements(sheet, rig, layout);
  drawCables(sheet, layout);
  nameTracks(sheet, layout);
  drawSectionPlates(sheet, layout);
  drawPosts(sheet, layout);
  drawRuler(sheet);
  drawTrains(sheet);
  const [width, height] = [sheet.plan.width, sheet.bottom - sheet.top + 2 * EDGE];
  const viewBox = `0 ${sheet.top - EDGE} ${width} ${height}`;
  const label = 'Track diagram. The cards below give the same states in words.';
  const scale = room / width >= LEAST_SCALE ? room / width : 1;
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const attributes = { ...size, viewBox, role: 'img', 'aria-label': label };
  return {
    picture: svg('svg', attributes, ...Object.values(sheet.layers)),
    painters: sheet.painters,
  };
}

/** @param {Rig} rig @param {Bench} bench @returns {View | null} */
export function diagramView(rig, bench) {
  const { layout } = rig;
  if (!layout?.tracks.length) return null;
  const element = html('section', {
    id: 'diagram',
    class: 'pane',
    'aria-label': 'Diagram',
    tabindex: 0,
  });
  const arrangement = arrange(layout);
  /** @type {Painter[]} */
  let painters = [];
  let room = 0;
  const paint = () => painters.forEach((painter) => painter(bench));
  const fit = () => {
    if (!element.isConnected || element.clientWidth === room) return;
    room = element.clientWidth;
    const drawing = draw(rig, layout, new Plan(arrangement, room), room);
    painters = drawing.painters;
    element.replaceChildren(drawing.picture);
    paint();
  };
  // Drawing changes the height, which an observer may not do in its own callback.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element);
  return { element, paint };
}
