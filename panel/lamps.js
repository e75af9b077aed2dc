// A lamp for every input, relay and output.

import { filterBox, html, names, pane, setShown } from './dom.js';

/** @import {Rig, View} from './types.js' */

/** @param {string} name */
function lamp(name) {
  const state = html('span', { class: 'unseen' });
  return { name, state, item: html('li', { class: 'lamp' }, name, ' ', state), shown: '' };
}

/** @param {Rig} rig @returns {View} */
export function lampsView(rig) {
  const groups = Object.entries({ Inputs: rig.inputs, Relays: rig.relays, Outputs: rig.outputs })
    .filter(([, members]) => members.length > 0)
    .map(([title, members]) => ({ title, lamps: names(members).map(lamp) }));
  const all = groups.flatMap((group) => group.lamps);
  const pedals = new Set(names(rig.inputs.filter((input) => input.pedal)));
  const filter = filterBox('Filter lamps', (matches) => {
    for (const { name, item } of all) setShown(item, matches(name));
  });
  const element = pane('lamps', 'Lamps', filter);
  for (const { title, lamps } of groups) {
    const list = html('ul', { 'aria-label': title });
    for (const { item } of lamps) list.append(item);
    element.append(html('div', { class: 'bank' }, html('h3', {}, title), list));
  }
  return {
    element,
    paint(bench) {
      for (const each of all) {
        const isLit = pedals.has(each.name) ? bench.wasWorked(each.name) : bench.isOn(each.name);
        const known = isLit ? 'on' : 'off';
        const word = bench.frame ? known : 'unknown';
        if (word !== each.shown)
          each.shown = each.state.textContent = each.item.dataset.lamp = word;
      }
    },
  };
}
