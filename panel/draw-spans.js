// What spans a length of track: each counted section's count, the way that trains may go, and the
// distances. On a common axis they lie in bands below the track, and otherwise beside their track.

import { setAttributes, setText, svg } from './dom.js';
import { LETTER_WIDTH, interpolate, middle } from './plan/geometry.js';
import { longest } from './plan/marks.js';
import { groupBy, wayOf } from './plan/network.js';
import { axleCount, readBlock } from './readings.js';
import { around } from './sheet.js';

/** @import {Bench} from './bench.js' */
/** @import {Point} from './plan/geometry.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Layout, Reading, Span, Stretch} from './types.js' */

const BAND_HEIGHT = 30;

/**
 * Gives each span the lowest lane in which it meets no other. Neighbours may touch.
 * @param {{from: number, to: number}[]} spans
 */
function assignLanes(spans) {
  /** @type {{from: number, to: number}[][]} */
  const lanes = [];
  return spans.map((span) => {
    const free = lanes.findIndex((lane) =>
      lane.every(({ from, to }) => span.from >= to - 0.5 || from >= span.to - 0.5),
    );
    const index = free < 0 ? lanes.push([]) - 1 : free;
    lanes[index].push(span);
    return index;
  });
}

/**
 * Draws each span as a dimension line with a plate on it.
 * @template {Span} S
 * @param {Sheet} sheet
 * @param {Point[]} axis
 * @param {S[]} spans
 * @param {number} stateLetters
 * @param {(bench: Bench, span: S) => Reading} read
 */
function drawBand(sheet, axis, spans, stateLetters, read) {
  const bars = spans.map((span) => {
    const [west, east] = [interpolate(axis, span.from), interpolate(axis, span.to)];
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
  const lanes = assignLanes(bars);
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

/**
 * @template {Span & {main: Stretch}} S
 * @param {Sheet} sheet
 * @param {S[]} spans Without a common axis, the caption stands at `main`.
 * @param {number} stateLetters
 * @param {(bench: Bench, span: S) => Reading} read
 */
function drawSpans(sheet, spans, stateLetters, read) {
  const { plan } = sheet;
  if (plan.axis) return drawBand(sheet, plan.axis, spans, stateLetters, read);
  for (const span of spans) {
    const [x, y] = plan.point(span.main.track, middle(span.main));
    const wishes = around(x, [y + 29, y + 37, y - 57], 60);
    sheet.caption(span.name, stateLetters, wishes, [x, y], (bench) => read(bench, span));
  }
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawSectionPlates(sheet, layout) {
  const counted = layout.sections.filter(({ circuit }) => !circuit);
  const spans = [...groupBy(counted, ({ name }) => name)].map(([name, stretches]) => ({
    name,
    from: Math.min(...stretches.map(({ from }) => from)),
    to: Math.max(...stretches.map(({ to }) => to)),
    main: longest(stretches),
  }));
  drawSpans(sheet, spans, 'disturbed · 000 axles'.length, (bench, { name }) => {
    const reading = readBlock(bench, name);
    return { ...reading, word: `${reading.word} · ${axleCount(bench, name)}` };
  });
}

/** @param {Sheet} sheet @param {Layout} layout */
export function drawPosts(sheet, layout) {
  const spans = layout.posts.map((post) => {
    const main = { ...post, track: post.track ?? layout.tracks[0].name };
    return { ...post, main, east: sheet.plan.spot(main.track, middle(main)).way };
  });
  drawSpans(sheet, spans, 'eastbound ►'.length, (bench, { name, normal, east }) => {
    const reading = readBlock(bench, name);
    if (reading.tone !== 'active') return reading;
    const way = reading.word === 'normal' ? wayOf(normal) : -wayOf(normal);
    const word = way > 0 ? 'eastbound' : 'westbound';
    return { ...reading, word: way === east ? `${word} ►` : `◄ ${word}` };
  });
}

/** The scale is not linear, so each landmark has its distance where there is room. @param {Sheet} sheet */
export function drawRuler(sheet) {
  const { landmarks, width } = sheet.plan;
  if (!landmarks) return;
  const y = sheet.bottom + 12;
  const xs = landmarks.map(([, x]) => x);
  const ticks = xs.map((x) => `M${x} ${y}v5`).join('');
  sheet.layers.ground.append(
    svg('path', { class: 'leader', d: `M${xs[0]} ${y}H${xs.at(-1)}${ticks}` }),
  );
  // A model railway is a few metres long.
  const decimals = landmarks[landmarks.length - 1][0] - landmarks[0][0] < 100 ? 2 : 0;
  let freeFrom = -Infinity;
  landmarks.forEach(([at, x], index) => {
    const text = `${Number(at.toFixed(decimals))}${index === 0 ? ' m' : ''}`;
    const half = (text.length * LETTER_WIDTH) / 2 + 2;
    if (x - half < freeFrom) return;
    freeFrom = x + half;
    sheet.write([x, y + 15], text).classList.add('aside');
  });
  sheet.reserve({ left: 0, right: width, top: y, bottom: y + 22 });
}
