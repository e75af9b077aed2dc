// The bands below the track: each section's extent and count, the way that trains may go, and the distances.

import { setAttributes, setText, svg } from './dom.js';
import { assignLanes, middle } from './plan.js';
import { axleCount, readBlock } from './readings.js';
import { LETTER_WIDTH } from './sheet.js';

/** @import {Bench} from './bench.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Reading, Span} from './types.js' */

const BAND_HEIGHT = 30;

/**
 * Draws each span as a dimension line with a plate on it.
 * @template {Span} S
 * @param {Sheet} sheet
 * @param {S[]} spans
 * @param {number} stateLetters
 * @param {(bench: Bench, span: S) => Reading} read
 */
function drawBand(sheet, spans, stateLetters, read) {
  const bars = spans.map((span) => {
    const [west, east] = [sheet.plan.x(span.from), sheet.plan.x(span.to)];
    const half = ((span.name.length + 1 + stateLetters) * LETTER_WIDTH) / 2 + 8;
    const x = Math.max(
      half + 1,
      Math.min(sheet.plan.width - half - 1, middle({ from: west, to: east })),
    );
    return {
      span,
      west,
      east,
      x,
      half,
      from: Math.min(west, x - half),
      to: Math.max(east, x + half),
    };
  });
  // Neighbours share a head, and may share a lane.
  const lanes = assignLanes(bars, -0.5);
  const firstLane = sheet.bottom + BAND_HEIGHT / 2 + 4;
  bars.forEach(({ span, west, east, x, half, from, to }, index) => {
    const y = firstLane + lanes[index] * BAND_HEIGHT;
    const state = svg('tspan', { 'data-state-of': span.name });
    const bar = svg(
      'g',
      { class: 'span' },
      svg('path', { d: `M${west} ${y - 6}v12m0 -6H${east}m0 -6v12` }),
      svg('rect', { x: x - half, y: y - 11, width: 2 * half, height: 22, rx: 4 }),
      svg('text', { x, y }, `${span.name} `, state),
    );
    sheet.layers.labels.append(bar);
    sheet.reserve({ left: from, right: to, top: y - 11, bottom: y + 11 });
    sheet.painters.push((bench) => {
      const { word, tone } = read(bench, span);
      setText(state, word);
      setAttributes(bar, { 'data-tone': tone });
    });
  });
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawSectionPlates(sheet, layout) {
  /** @type {Map<string, Span>} */
  const extents = new Map();
  for (const { name, from, to } of layout.sections) {
    const known = extents.get(name) ?? { from, to };
    extents.set(name, { name, from: Math.min(from, known.from), to: Math.max(to, known.to) });
  }
  drawBand(sheet, [...extents.values()], 'disturbed · 000 axles'.length, (bench, { name }) => {
    const reading = readBlock(bench, name);
    return { ...reading, word: `${reading.word} · ${axleCount(bench, name)}` };
  });
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawPosts(sheet, layout) {
  drawBand(sheet, layout.posts, 'eastbound ►'.length, (bench, { name, normal }) => {
    const reading = readBlock(bench, name);
    if (reading.tone !== 'active') return reading;
    const isEastbound = (reading.word === 'normal') === (normal === 'east');
    return { ...reading, word: isEastbound ? 'eastbound ►' : '◄ westbound' };
  });
}

/** The scale is not linear, so each landmark has its distance where there is room. @param {Sheet} sheet */
export function drawRuler(sheet) {
  const { plan } = sheet;
  const y = sheet.bottom + 12;
  const xs = plan.marks.map((mark) => plan.x(mark));
  const ticks = xs.map((x) => `M${x} ${y}v5`).join('');
  sheet.layers.ground.append(
    svg('path', { class: 'leader', d: `M${xs[0]} ${y}H${xs.at(-1)}${ticks}` }),
  );
  let freeFrom = -Infinity;
  plan.marks.forEach((mark, index) => {
    const text = `${Math.round(mark)}${index === 0 ? ' m' : ''}`;
    const half = (text.length * LETTER_WIDTH) / 2 + 2;
    if (xs[index] - half < freeFrom) return;
    freeFrom = xs[index] + half;
    sheet.write([xs[index], y + 15], text).classList.add('aside');
  });
  sheet.reserve({ left: 0, right: plan.width, top: y, bottom: y + 22 });
}
