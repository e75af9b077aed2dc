// A card for each block: its state, the reason in words, and its commands.

import { commandButton, send, sendButton } from './commands.js';
import { askFirst } from './dialogs.js';
import { filterBox, html, setAttributes, setReading, setShown, setText } from './dom.js';
import { axleCount, countdown, readApproach, readBlock } from './readings.js';

/** @import {Bench} from './bench.js' */
/** @import {Block, Rig, View} from './types.js' */

/** With more cards than this, they get a filter and a tally. */
const FEW = 24;

/** @param {Bench} bench @param {string} approach */
function announcement(bench, approach) {
  if (!bench.isOn(`${approach}.announced`)) return '';
  const proof = bench.isOn(`${approach}.line_proved`) ? ', line proved' : '';
  return `${approach} ${readApproach(bench, approach).word}${proof}`;
}

/**
 * Extra facts for some kinds of block. A kind needs no entry here. Empty facts are left out.
 * @type {Partial<Record<string, (bench: Bench, name: string, rig: Rig) => string[]>>}
 */
const FACTS = {
  section: (bench, name) => [axleCount(bench, name)],
  crossing(bench, name, rig) {
    const approaches = rig.crossings.find((crossing) => crossing.name === name)?.approaches ?? [];
    return [
      countdown(bench, name),
      bench.isOn(`${name}.bell`) ? 'bell ringing' : '',
      ...approaches.map((approach) => announcement(bench, approach.name)),
    ];
  },
  points({ frame }, name) {
    const lie = frame?.railway?.points[name];
    return lie === undefined ? [] : [`blades lie ${lie ?? 'between'}`];
  },
  receiver(bench, name) {
    if (!bench.isOn(`${name}.alarm`)) return [];
    return [bench.isOn(`${name}.intact`) ? 'the tone is good now' : 'the tone is not good'];
  },
};

/** @param {string} target @param {Block['commands'][number]} command */
function button(target, { command, label, confirm }) {
  if (confirm === null) return commandButton(label, command, target);
  const what = `${label}: ${target}`;
  const asker = sendButton(`${label}…`, async () => {
    if (await askFirst(`${what}?`, confirm, label))
      await send(what, 'commands', { command, target });
  });
  asker.setAttribute('aria-label', what);
  return asker;
}

/** @param {Rig} rig @param {Block} block */
function card(rig, { kind, name, commands }) {
  const buttons = commands.map((command) => button(name, command));
  const state = html('span', { class: 'badge' });
  const [reason, details] = [html('p', { class: 'reason' }), html('p', { class: 'muted' })];
  const title = html('h3', {}, name, ' ', html('small', {}, kind));
  const element = html(
    'article',
    { class: 'card', 'aria-label': `${kind} ${name}`.trim() },
    html('div', { class: 'heading' }, title, state),
    html('div', { class: 'words' }, reason, details),
  );
  if (buttons.length > 0) element.append(html('div', { class: 'row' }, ...buttons));
  element.classList.toggle('tall', buttons.length > 0);
  let shown = '';
  /** @param {Bench} bench */
  const paint = (bench) => {
    const reading = readBlock(bench, name);
    const detail = FACTS[kind]?.(bench, name, rig).filter(Boolean).join(' · ') ?? '';
    const next = `${reading.word}\n${reading.reason}\n${detail}`;
    if (next !== shown) {
      shown = next;
      setReading(state, reading);
      setAttributes(element, { 'data-tone': reading.tone });
      setText(reason, reading.reason);
      setText(details, detail);
    }
    return reading.word;
  };
  return { element, paint, searchText: () => `${kind} ${name} ${state.textContent}` };
}

/** @param {Rig} rig @param {Block[]} blocks @returns {View | null} */
export function cardsView(rig, blocks) {
  // A card with commands is taller, so these share the first rows.
  const tall = blocks.filter((block) => block.commands.length > 0);
  const short = blocks.filter((block) => block.commands.length === 0);
  const cards = [...tall, ...short].map((block) => card(rig, block));
  if (cards.length === 0) return null;
  const grid = html('div', { class: 'cards' });
  for (const { element } of cards) grid.append(element);
  const element = html('section', { id: 'blocks', 'aria-label': 'Blocks' }, grid);
  const tally = html('p', { class: 'muted' });
  if (cards.length > FEW) {
    const filter = filterBox('Filter blocks by name or state', (matches) => {
      for (const { element, searchText } of cards) setShown(element, matches(searchText()));
    });
    element.prepend(html('div', { class: 'heading' }, tally, filter));
    grid.classList.add('many');
  }
  return {
    element,
    paint(bench) {
      /** @type {Map<string, number>} */
      const counts = new Map();
      for (const { paint } of cards) {
        const word = paint(bench);
        counts.set(word, (counts.get(word) ?? 0) + 1);
      }
      setText(tally, [...counts].map(([word, count]) => `${count} ${word}`).join(' · '));
    },
  };
}
