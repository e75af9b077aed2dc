// A card for each block: its state, the reason in words, and its commands.

import { commandButton, send, sendButton } from './commands.js';
import { askFirst } from './dialogs.js';
import { filterBox, html, setAttributes, setReading, setShown, setText } from './dom.js';
import * as readings from './readings.js';

/** @import {Bench} from './bench.js' */
/** @import {Crossing, Reading, Rig, View} from './types.js' */

/**
 * @typedef {object} Block
 * @property {string} kind
 * @property {string} name
 * @property {(bench: Bench, name: string) => Reading} read
 * @property {(bench: Bench) => string[]} [facts] Empty ones are left out.
 * @property {HTMLElement[]} [buttons]
 */

/** With more cards than this, they get a filter and a tally. */
const FEW = 24;

/** @param {string} name @returns {Block} */
function section(name) {
  const declare = sendButton('Declare empty…', async () => {
    const isSure = await askFirst(
      `Declare ${name} empty?`,
      'It will show clear on your word alone, with no train to sweep it, and signals may clear into it. Look along the whole section first.',
      'Declare empty',
    );
    if (isSure)
      await send(`Declare ${name} empty`, 'commands', { command: 'declare-empty', target: name });
  });
  declare.setAttribute('aria-label', `Declare empty: ${name}`);
  return {
    kind: 'section',
    name,
    read: readings.readSection,
    facts: (bench) => [readings.axleCount(bench, name)],
    buttons: [commandButton('Reset', 'reset', name), declare],
  };
}

/** @param {Crossing} crossing @returns {Block} */
function crossing({ name, approaches }) {
  /** @param {Bench} bench @param {string} approach */
  const announcement = (bench, approach) => {
    if (!bench.isOn(`${approach}.announced`)) return '';
    const proof = bench.isOn(`${approach}.line_proved`) ? ', line proved' : '';
    return `${approach} ${readings.readApproach(bench, approach).word}${proof}`;
  };
  return {
    kind: 'crossing',
    name,
    read: readings.readCrossing,
    facts: (bench) => [
      readings.countdown(bench, name),
      bench.isOn(`${name}.bell`) ? 'bell ringing' : '',
      ...approaches.map((approach) => announcement(bench, approach.name)),
    ],
    buttons: [commandButton('Release', 'release', name), commandButton('Cancel', 'cancel', name)],
  };
}

/** @param {string} name @returns {Block} */
function points(name) {
  /** @param {Bench} bench */
  const facts = ({ frame }) => {
    const lie = frame?.railway?.points[name];
    return lie === undefined ? [] : [`blades lie ${lie ?? 'between'}`];
  };
  const buttons = [commandButton('Acknowledge', 'acknowledge', name)];
  return { kind: 'points', name, read: readings.readPoints, facts, buttons };
}

/** @param {string} name @returns {Block} */
function receiver(name) {
  /** @param {Bench} bench */
  const facts = (bench) => {
    if (!bench.isOn(`${name}.alarm`)) return [];
    return [bench.isOn(`${name}.intact`) ? 'the tone is good now' : 'the tone is not good'];
  };
  const buttons = [commandButton('Acknowledge', 'acknowledge', name)];
  return { kind: 'receiver', name, read: readings.readReceiver, facts, buttons };
}

/** @param {Rig['stations'][number]} station @returns {Block} */
function station({ name, cables }) {
  /** @param {Bench} bench */
  const read = (bench) => {
    if (!bench.frame) return readings.UNKNOWN;
    const braked = cables.filter((cable) => bench.isOn(`${cable}.brake`));
    if (braked.length === 0) return readings.plain('no brake', 'idle');
    const reasons = braked.map(
      (cable) => `${cable}: ${bench.reason(`${cable}.brake`) || 'braked'}`,
    );
    return readings.plain('braking', 'danger', reasons.join('\n'));
  };
  return { kind: 'station', name, read };
}

/** @param {Rig} rig @returns {Block[]} */
function blocksOf(rig) {
  return [
    ...rig.sections.map(({ name }) => section(name)),
    ...rig.crossings.map(crossing),
    ...rig.points.map(({ name }) => points(name)),
    ...rig.receivers.map(({ name }) => receiver(name)),
    ...rig.stations.map(station),
    ...rig.directions.map(({ name }) => ({
      kind: 'direction',
      name,
      read: readings.readDirection,
    })),
    ...rig.tails.map(({ name }) => ({ kind: 'tail', name, read: readings.readTail })),
    ...(rig.board ? [{ kind: '', name: 'board', read: readings.readBoard }] : []),
  ];
}

/** @param {Block} block */
function card({ kind, name, read, facts, buttons }) {
  const state = html('span', { class: 'badge' });
  const [reason, details] = [html('p', { class: 'reason' }), html('p', { class: 'muted' })];
  const title = html('h3', {}, name, ' ', html('small', {}, kind));
  const element = html(
    'article',
    { class: 'card', 'aria-label': `${kind} ${name}`.trim() },
    html('div', { class: 'heading' }, title, state),
    html('div', { class: 'words' }, reason, details),
  );
  if (buttons) element.append(html('div', { class: 'row' }, ...buttons));
  element.classList.toggle('tall', Boolean(buttons));
  let shown = '';
  /** @param {Bench} bench */
  const paint = (bench) => {
    const reading = read(bench, name);
    const detail = facts?.(bench).filter(Boolean).join(' · ') ?? '';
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

/** @param {Rig} rig @returns {View | null} */
export function cardsView(rig) {
  const cards = blocksOf(rig).map(card);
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
