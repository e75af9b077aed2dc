// The plan of a layout, without a browser.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { arrange, seeded } from '../../../panel/plan/arrange.js';
import { Plan } from '../../../panel/plan/plan.js';
import { routePath } from '../../../panel/plan/route-path.js';
import { linesUnder } from '../../../panel/plan/train-path.js';
import { cutsIn, falseMeetings, flawsOf } from './flaws.js';
import { layoutOf, randomLayout } from './layouts.js';

/** @import {Point} from '../../../panel/plan/geometry.js' */
/** @import {Heading, Layout} from '../../../panel/types.js' */

/** @param {Layout} layout */
function soundPlan(layout, what = '', room = 1400) {
  const plan = new Plan(arrange(layout), room);
  assert.deepEqual(flawsOf(layout, plan), [], what);
  return plan;
}

/** @param {Record<string, number>} lengths */
const tracks = (lengths) => Object.entries(lengths).map(([name, to]) => ({ name, from: 0, to }));

/** @param {string} track @param {number} at @param {Heading} facing @param {string} end */
function points(track, at, facing, end) {
  const [branch, side] = end.split('.');
  return {
    name: `to_${end}`,
    track,
    at,
    facing,
    branch,
    branch_end: /** @type {Heading} */ (side),
  };
}

const OVAL = layoutOf({ tracks: tracks({ main: 1000 }), joins: [['main.east', 'main.west']] });
const BALLOON = layoutOf({
  tracks: tracks({ main: 1000 }),
  points: [points('main', 200, 'east', 'main.east')],
});

test('the judge finds a crossing, a touch and an overlap, and allows a junction', () => {
  /** @param {string} text */
  const rail = (text) =>
    text.split(' ').map((at) => /** @type {Point} */ (at.split(',').map(Number)));
  const main = rail('0,0 100,0');
  for (const other of ['20,-50 80,50', '20,-50 50,0', '50,0 150,0', '0,0 50,0', '0,3 100,3']) {
    assert.equal(falseMeetings([main, rail(other)], [[0, 0]]).length, 1, other);
  }
  assert.equal(falseMeetings([main, rail('0,0 50,50')], []).length, 1);
  assert.deepEqual(falseMeetings([main, rail('0,0 50,50')], [[0, 0]]), []);
  const plan = soundPlan(OVAL);
  plan.ends[0].cut = 'B';
  assert.match(flawsOf(OVAL, plan).join(), /has 1 labels.*has the labels A and B/);
});

test('random layouts with knots are drawn true', () => {
  let cuts = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const layout = randomLayout(seeded(seed * 7919), { steps: seed, widest: 6, knots: seed % 5 });
    cuts += cutsIn(soundPlan(layout, `seed ${seed}`, seed % 2 ? 600 : 3000));
  }
  assert.ok(cuts > 60, 'the knots must need cuts');
});

test('random layouts that can lie flat are not cut', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const layout = randomLayout(seeded(seed * 7919), { steps: 30, widest: 5, knots: 0 });
    assert.equal(cutsIn(soundPlan(layout, `seed ${seed}`)), 0, `seed ${seed}`);
  }
});

test('layouts of over 500 sections are drawn true', () => {
  for (const knots of [0, 20]) {
    const layout = randomLayout(seeded(5), { steps: 1300, widest: 6, knots });
    assert.ok(layout.sections.length > 500);
    assert.ok(cutsIn(soundPlan(layout)) <= 2 * knots);
  }
});

/** Each with the fewest cuts that it needs. @type {Record<string, [Layout, number]>} */
const SHAPES = {
  'an oval': [OVAL, 1],
  'a balloon loop': [BALLOON, 1],
  'a figure of eight': [
    { ...OVAL, diamonds: [{ name: 'x', places: [250, 750].map((at) => ({ track: 'main', at })) }] },
    2,
  ],
  'a triangle': [
    layoutOf({
      tracks: tracks({ main: 900, west: 300, east: 200 }),
      points: [
        points('main', 200, 'east', 'west.west'),
        points('main', 700, 'west', 'east.east'),
        points('west', 200, 'west', 'east.west'),
      ],
    }),
    1,
  ],
  'points toe to toe at one place': [
    layoutOf({
      tracks: tracks({ main: 200, a: 50, b: 50 }),
      points: [points('main', 100, 'east', 'a.west'), points('main', 100, 'west', 'b.east')],
    }),
    0,
  ],
  'a flyover between two outer lines': [
    layoutOf({
      tracks: tracks({ a: 900, b: 900, c: 900, ab: 50, bc: 50, ac: 300, ab2: 50, bc2: 50 }),
      points: Object.entries({ ab: 100, bc: 200, ac: 400, ab2: 700, bc2: 800 }).flatMap(
        ([name, at]) => [
          points(name[0], at, 'east', `${name}.west`),
          points(name[1], at + 50, 'west', `${name}.east`),
        ],
      ),
    }),
    1,
  ],
};

for (const [name, [layout, cuts]] of Object.entries(SHAPES)) {
  test(`${name} has ${cuts} cuts`, () => assert.equal(cutsIn(soundPlan(layout)), cuts));
}

test('a scissors crossover is an X between two straight lines', () => {
  const layout = layoutOf({
    tracks: tracks({ up: 500, down: 500, a: 60, b: 60 }),
    points: [
      points('up', 200, 'east', 'a.west'),
      points('down', 260, 'west', 'a.east'),
      points('down', 200, 'east', 'b.west'),
      points('up', 260, 'west', 'b.east'),
    ],
    diamonds: [{ name: 'x', places: ['a', 'b'].map((track) => ({ track, at: 30 })) }],
  });
  const plan = soundPlan(layout);
  const [a, b] = ['a', 'b'].map((track) => [0, 30, 60].map((at) => plan.point(track, at)));
  for (const [west, centre, east] of [a, b]) {
    assert.deepEqual(centre, [(west[0] + east[0]) / 2, (west[1] + east[1]) / 2]);
  }
  assert.deepEqual([a[0][0], a[0][1]], [b[0][0], b[2][1]]);
});

test('a train moves without a jump over a track that is drawn mirrored', () => {
  const layout = layoutOf({
    tracks: tracks({ long: 900, short: 100 }),
    joins: [['long.east', 'short.east']],
  });
  const plan = soundPlan(layout);
  assert.deepEqual([plan.spot('long', 50).way, plan.spot('short', 50).way], [1, -1]);
  /** @param {number} run */
  const wheel = (run) => (run <= 900 ? plan.spot('long', run) : plan.spot('short', 1000 - run));
  for (let run = 20; run < 1000; run++) {
    const step = wheel(run + 1).at[0] - wheel(run).at[0];
    assert.ok(step > 0 && step < 3, `${step} pixels at ${run} m`);
    const [body, ...others] = linesUnder([wheel(run), wheel(run - 20)]);
    assert.deepEqual([body[0], body.at(-1), others], [wheel(run - 20).at, wheel(run).at, []]);
  }
});

test('a train across a cut is drawn in two parts, and not over the whole oval', () => {
  const plan = soundPlan(OVAL);
  const at = [10, 0, 1000, 990].map((metres) => plan.point('main', metres));
  const lines = linesUnder([plan.spot('main', 10), plan.spot('main', 990)]);
  assert.deepEqual(lines, [
    [at[1], at[0]],
    [at[3], at[2]],
  ]);
});

test('a route uses its own legs, or the whole section if the layout has no way to it', () => {
  const whole = [
    { track: 'main', from: 100, to: 300 },
    { track: 'bay', from: 0, to: 50 },
  ];
  const layout = layoutOf({
    tracks: tracks({ main: 500, bay: 200 }),
    points: [points('main', 200, 'east', 'bay.west')],
    signals: [{ name: 's', track: 'main', at: 90, heading: 'east' }],
    sections: [
      ...whole.map((stretch) => ({ ...stretch, name: 't', circuit: true })),
      { track: 'bay', from: 50, to: 200, name: 'platform', circuit: true },
    ],
  });
  const overlap = { sections: [], points: {} };
  const route = { name: 'r', from: 's', to: 'bay.east', sections: ['t'], points: {}, overlap };
  const { network } = arrange(layout);
  /** @param {Partial<import('../../../panel/types.js').Route>} row */
  const path = (row) =>
    routePath(network, layout, { ...route, ...row })
      .get('t')
      ?.map(({ track, from, to }) => `${track} ${from}-${to}`);
  assert.deepEqual(path({ points: { 'to_bay.west': 'reverse' } }), ['main 100-200', 'bay 0-50']);
  assert.deepEqual(path({ points: { 'to_bay.west': 'normal' } }), ['main 100-200', 'main 200-300']);
  assert.deepEqual(path({ sections: ['t', 'platform'] }), ['main 100-200', 'bay 0-50']);
  assert.deepEqual(path({ from: 'no_such_signal' }), ['main 100-300', 'bay 0-50']);
});
