// Builds the page for the daemon's rig, and paints it from the daemon’s news.

import { Bench } from './bench.js';
import { cardsViews } from './cards.js';
import { chartView } from './chart.js';
import { checkAccess, setLinked } from './commands.js';
import { deskView } from './desk.js';
import { diagramView } from './diagram.js';
import { byId, html } from './dom.js';
import { paintHeader, showLoss, showRig } from './header.js';
import { instrumentsView } from './instruments.js';
import { lampsView } from './lamps.js';
import { follow, freshness } from './link.js';
import { logView } from './log.js';
import { BOARD } from './readings.js';

/** @import {Rig, View} from './types.js' */

const bench = new Bench();
/** @type {View[]} */
let views = [];
let builtFrom = '';
let isPaintDue = false;

/** @param {Rig} rig */
function build(rig) {
  views = [];
  /** @param {(View | null)[]} wanted */
  const add = (...wanted) => {
    const present = wanted.filter((view) => view !== null);
    views.push(...present);
    return present.map((view) => view.element);
  };
  showRig(rig);
  const described = rig.board ? [...rig.blocks, BOARD] : rig.blocks;
  bench.blocks = new Map(described.map((block) => [block.name, block]));
  const blocks = html(
    'div',
    { class: 'stack' },
    ...add(instrumentsView(rig), ...cardsViews(rig, described)),
  );
  const beside = blocks.hasChildNodes() ? [blocks] : [];
  byId('rig').replaceChildren(
    ...add(diagramView(rig, bench)),
    html('div', { class: 'workplace' }, ...beside, ...add(deskView(rig))),
    ...add(lampsView(rig)),
    html('div', { class: 'history' }, ...add(chartView(rig), logView())),
  );
  for (const view of views) view.paint(bench);
}

function paint() {
  isPaintDue = false;
  const link = freshness();
  bench.isLinked = link !== 'lost';
  setLinked(bench.isLinked);
  paintHeader(bench, link);
  document.body.classList.toggle('stale', bench.frame === null);
  for (const view of views) view.paint(bench);
}

follow({
  async onRig(rig) {
    // The same rig keeps its page, and with it the focus and whatever has been typed.
    const json = JSON.stringify(rig);
    if (json !== builtFrom) build(rig);
    builtFrom = json;
    await checkAccess(rig.commands);
  },
  onFrame(frame) {
    bench.receive(frame);
    for (const view of views) view.receive?.(frame);
    showLoss('The daemon’s answers come too late.');
    // A hidden tab gets no animation frames.
    if (document.hidden) return paint();
    if (!isPaintDue) requestAnimationFrame(paint);
    isPaintDue = true;
  },
  onAged(why) {
    showLoss(why);
    paint();
  },
});
