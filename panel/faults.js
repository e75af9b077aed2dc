// Injects the simulator's faults, and lists those in force, each with a button to mend it.

import { actionButton } from './commands.js';
import { field, html, menu, names, offer } from './dom.js';

/** @import {Rig, View} from './types.js' */

/** The parts that each kind of fault can befall. @param {Rig} rig @returns {Map<string, string[]>} */
function faultsOf(rig) {
  const [inputs, outputs] = [names(rig.inputs), names(rig.outputs)];
  const parts = {
    broken: inputs,
    short: inputs,
    dead: [...inputs, ...outputs],
    stuck: inputs,
    missed: inputs,
    shunt_loss: rig.sections.flatMap(({ circuit }) => (rig.layout && circuit ? [circuit] : [])),
    welded: outputs,
    jammed: names(rig.layout?.points ?? []),
    lost: [...(rig.receivers.length > 0 ? ['tone'] : []), ...(rig.board ? ['board'] : [])],
    slipped: rig.sections.some((section) => section.commutator) ? ['in', 'out'] : [],
  };
  return new Map(Object.entries(parts).filter(([, each]) => each.length > 0));
}

/** @param {string} words @param {Record<string, string>} fault */
function entry(words, fault) {
  const mend = actionButton('Mend', () => ({ mend: fault }));
  mend.setAttribute('aria-label', `Mend ${words}`);
  return html('li', {}, html('span', { class: 'badge', 'data-tone': 'fault' }, words), mend);
}

/** @param {Rig} rig @returns {View} */
export function faultsGroup(rig) {
  const possible = faultsOf(rig);
  const kind = menu([...possible.keys()]);
  const part = menu(possible.get(kind.value) ?? []);
  kind.addEventListener('change', () => offer(part, possible.get(kind.value) ?? []));
  const inject = actionButton('Inject', () => ({ fault: { [kind.value]: part.value } }));
  const list = html('ul', { class: 'faults', 'aria-label': 'Faults in force' });
  const form = html(
    'div',
    { class: 'row' },
    field('Fault', kind),
    field('Faulty part', part),
    inject,
  );
  /** @type {Map<string, HTMLElement>} */
  const entries = new Map();
  return {
    element: html('fieldset', {}, html('legend', {}, 'Faults'), form, list),
    paint({ frame }) {
      if (!frame?.railway) return;
      const current = new Map(
        frame.railway.faults.map((fault) => [Object.entries(fault)[0].join(' '), fault]),
      );
      for (const [words, item] of entries) {
        if (current.has(words)) continue;
        if (item.contains(document.activeElement)) kind.focus();
        item.remove();
        entries.delete(words);
      }
      for (const [words, fault] of current) {
        if (!entries.has(words)) entries.set(words, list.appendChild(entry(words, fault)));
      }
    },
  };
}
