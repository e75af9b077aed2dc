// A card for each block: its state, the reason in words, and its commands.

import { commandButton, send, sendButton } from './commands.js';
import { askFirst } from './dialogs.js';
import { filterBox, html, setAttributes, setReading, setShown, setText } from './dom.js';
import { axleCount, countdown, readApproach, readBlock } from './readings.js';

/** @import {Bench} from './bench.js' */
/** @import {Block, Named, Rig, View} from './types.js' */

/** With more cards than `few`, a group gets a filter, a tally and a scroll bar. */
const BLOCKS = { id: 'blocks', title: 'Blocks', few: 24 };
const ROUTES = { id: 'routes', title: 'Routes', few: 12 };

/** @param {Bench} bench @param {string} approach */
function announcement(bench, approach) {
  if (!bench.isOn(`${approach}.announced`)) return '';
  const proof = bench.isOn(`${approach}.line_proved`) ? ', line proved' : '';
  return `${approach} ${readApproach(bench, approach).word}${proof}`;
}

/** @type {WeakMap<Named[], Map<string, Named>>} */
const indexes = new WeakMap();

/** Finds a block in one of the rig's lists, which may be long. @template {Named} B @param {B[]} list @param {string} name */
function described(list, name) {
  if (!indexes.has(list)) indexes.set(list, new Map(list.map((block) => [block.name, block])));
  return /** @type {B | undefined} */ (indexes.get(list)?.get(name));
}

/**
 * Extra facts for some kinds of block. A kind needs no entry here. Empty facts are left out.
 * @type {Partial<Record<string, (bench: Bench, name: string, rig: Rig) => string[]>>}
 */
const FACTS = {
  section: (bench, name, rig) => [
    described(rig.sections, name)?.circuit ? '' : axleCount(bench, name),
    bench.isOn(`${name}.held`) ? bench.reason(`${name}.held`) || 'held' : '',
  ],
  route(_, name, rig) {
    const route = described(rig.routes, name);
    return route ? [`${route.from} → ${route.to}`] : [];
  },
  crossing(bench, name, rig) {
    const approaches = described(rig.crossings, name)?.approaches ?? [];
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
  return {
    element,
    paint,
    searchText: () => `${kind} ${name} ${state.textContent} ${details.textContent}`,
  };
}

/** @param {Rig} rig @param {Block[]} blocks @param {typeof BLOCKS} group @returns {View | null} */
function groupView(rig, blocks, { id, title, few }) {
  // A card with commands is taller, so these share the first rows.
  const tall = blocks.filter((block) => block.commands.length > 0);
  const short = blocks.filter((block) => block.commands.length === 0);
  const cards = [...tall, ...short].map((block) => card(rig, block));
  if (cards.length === 0) return null;
  const grid = html('div', { class: 'cards' });
  for (const { element } of cards) grid.append(element);
  const element = html('section', { id, 'aria-label': title }, grid);
  const tally = html('p', { class: 'muted' });
  if (cards.length > few) {
    const filter = filterBox(`Filter ${id} by name or state`, (matches) => {
      for (const { element, searchText } of cards) setShown(element, matches(searchText()));
    });
    element.prepend(html('div', { class: 'heading' }, html('h2', {}, title), tally, filter));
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

/** A station has many routes, so they have a group of their own. @param {Rig} rig @param {Block[]} blocks */
export function cardsViews(rig, blocks) {
  const routes = blocks.filter(({ kind }) => kind === 'route');
  const others = blocks.filter(({ kind }) => kind !== 'route');
  return [groupView(rig, routes, ROUTES), groupView(rig, others, BLOCKS)];
}
