// Builds the page for the daemon's rig, and paints it from the stream.

import { Bench } from './bench.js';
import { cardsView } from './cards.js';
import { chartView } from './chart.js';
import { setAccess, setLinked } from './commands.js';
import { deskView } from './desk.js';
import { diagramView } from './diagram.js';
import { byId, html } from './dom.js';
import { paintHeader, showLoss, showRig } from './header.js';
import { instrumentsView } from './instruments.js';
import { lampsView } from './lamps.js';
import { follow } from './link.js';
import { logView } from './log.js';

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
  setAccess(rig.commands);
  const blocks = html('div', { class: 'stack' }, ...add(instrumentsView(rig), cardsView(rig)));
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
  setLinked(bench.frame !== null);
  paintHeader(bench);
  document.body.classList.toggle('stale', bench.frame === null);
  for (const view of views) view.paint(bench);
}

follow({
  onRig(json) {
    // The same rig keeps its page, and with it the focus and whatever has been typed.
    if (json !== builtFrom) build(JSON.parse(json));
    builtFrom = json;
  },
  onFrame(frame) {
    bench.receive(frame);
    for (const view of views) view.receive?.(frame);
    if (!isPaintDue) requestAnimationFrame(paint);
    isPaintDue = true;
  },
  onLost(why) {
    bench.forget();
    showLoss(why);
    // At once, since a hidden tab gets no animation frames.
    paint();
  },
});
