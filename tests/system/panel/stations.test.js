// Crossovers, track circuits, signals and routes on the page.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { arrange } from '../../../panel/plan/arrange.js';
import { Plan } from '../../../panel/plan/plan.js';
import { routePath } from '../../../panel/plan/route-path.js';
import { cutsIn, falseMeetings, flawsOf } from './flaws.js';
import {
  button,
  card,
  openPanel,
  permissiveSigns,
  scratchFile,
  startDaemon,
  until,
  untilState,
  untilText,
} from './harness.js';
import { chainOfLoops, crossoverRig } from './rigs.js';
import { linesOf, litSections, overlappingLabels, styleOf } from './sight.js';

/** @import {Page} from 'playwright-core' */

const STATIONS = join(
  process.env.TREADLE_DATA || assert.fail('set TREADLE_DATA to the outside data'),
  'stations',
);
const LOOP = join(STATIONS, 'loop.yaml');

/** @param {Page} page @param {string} route @param {string} sections */
const untilLit = (page, route, sections) =>
  until(
    `${route} to light "${sections}"`,
    async () => (await litSections(page, route)) === sections,
  );

test('a crossover is one diagonal between its two lines', async (t) => {
  const daemon = await startDaemon(t, crossoverRig());
  const { page, errors } = await openPanel(t, daemon.url);
  await page.locator('.pivot').first().waitFor();
  const pivots = await page
    .locator('.pivot')
    .evaluateAll((all) => all.map((it) => ['cx', 'cy'].map((key) => Number(it.getAttribute(key)))));
  const rails = await linesOf(page, '.rail');
  const slanted = rails.filter((rail) => rail.some(([, y]) => y !== rail[0][1]));
  assert.deepEqual(slanted, [pivots.sort((a, b) => a[0] - b[0])]);
  const [[[x0, y0], [x1, y1]]] = slanted;
  const degrees = (Math.atan2(Math.abs(y1 - y0), x1 - x0) * 180) / Math.PI;
  assert.ok(degrees > 35 && degrees < 60, `${degrees} degrees`);
  assert.deepEqual(falseMeetings(rails, slanted[0]), []);
  assert.equal(await page.locator('.buffer').count(), 1);
  assert.deepEqual(errors, []);
});

test('a track circuit has its name and joints, and shows its state by more than colour', async (t) => {
  const daemon = await startDaemon(t, LOOP, ['--assume-empty']);
  const { page, errors } = await openPanel(t, daemon.url);
  const section = '[data-section=t2] .section';
  const look = () =>
    Promise.all(['stroke', 'stroke-width'].map((name) => styleOf(page, section, name)));
  await page.locator(`[data-tone=clear] ${section}`).waitFor({ state: 'attached' });
  const clear = await look();
  assert.deepEqual((await page.locator('text.section-name').allTextContents()).sort(), [
    'ae',
    'aw',
    't1',
    't2',
    'te',
    'tw',
  ]);
  // Each section with points has three joints.
  assert.equal(await page.locator('.joint').count(), 6);

  await daemon.act({ set: { input: 'tc_t2', to: true } });
  await page.locator(`[data-tone=danger] ${section}`).waitFor({ state: 'attached' });
  (await look()).forEach((value, index) => assert.notEqual(value, clear[index]));
  assert.equal(await page.locator('[data-tone=danger] [data-section]').count(), 1);
  assert.doesNotMatch((await card(page, 'section t2').textContent()) ?? '', /axle/);
  assert.deepEqual(errors, []);
});

test('a route lights only its own legs, and goes dark behind the train', async (t) => {
  const daemon = await startDaemon(t, LOOP, ['--assume-empty', '--pace', '5']);
  const { page } = await openPanel(t, daemon.url);
  const signal = page.locator('[data-signal=home_w] title');
  await untilText(signal, /^home_w: stop \(no route is set\)$/);
  await button(page, 'Set west_loop').click();
  await untilText(signal, /^home_w: proceed$/);
  assert.equal(await litSections(page, 'west_loop'), 't2 tw');
  const [[main], [loop]] = await Promise.all(
    ['t1', 't2'].map((name) => linesOf(page, `[data-section=${name}] .section`)),
  );
  const [leg, ...others] = await linesOf(page, '.lit[data-holds=tw]');
  assert.deepEqual([leg[0][1], leg.at(-1), others], [main[0][1], loop[0], []]);

  await daemon.act({ run: { train: 'up', speed: '100km/h' } });
  await untilText(page.locator('.train text'), /^up \d+ km\/h ►$/);
  await untilText(signal, /^home_w: stop \(.+\)$/);
  await untilLit(page, 'west_loop', '');
  await untilText(page.locator('.train text'), /^up 0 km\/h ►$/);
  const [body] = await linesOf(page, '.train .body');
  for (const [x, y] of body)
    assert.ok(x > loop[0][0] && x < loop[1][0] && y < loop[0][1], `${x} ${y}`);

  await button(page, 'Set east_main').click();
  await untilLit(page, 'east_main', 't1 te');
  await daemon.stop();
  await untilState(page, 'route east_main', 'unknown');
  assert.deepEqual(await permissiveSigns(page), []);
});

test('a signal shows on sight by a slanted bar', async (t) => {
  const daemon = await startDaemon(t, chainOfLoops(1, 'counted'), ['--assume-empty']);
  const { page, errors } = await openPanel(t, daemon.url);
  const bar = () => styleOf(page, '[data-signal=home0] path', 'transform');
  await untilText(page.locator('[data-state-of=home0]'), /^stop$/);
  const bars = [await bar()];
  await daemon.command('route', 'main0');
  await untilText(page.locator('[data-state-of=home0]'), /^proceed$/);
  bars.push(await bar());
  await daemon.command('cancel', 'main0');
  await untilState(page, 'route main0', 'free');
  await daemon.act({ press: 'out0' });
  await untilState(page, 'section m0', 'disturbed');
  await until('the pedal to rest', async () => !(await daemon.signals()).signals.out0.value);
  await daemon.command('reset', 'm0');
  await daemon.command('route', 'main0');
  await untilText(page.locator('[data-state-of=home0]'), /^on sight$/);
  assert.equal(new Set([...bars, await bar()]).size, 3);
  assert.deepEqual(errors, []);
});

for (const [name, cuts] of Object.entries({ 'swtbahn-lite': 1, 'swtbahn-standard': 3 })) {
  test(`${name} is drawn true with ${cuts} cuts, and a long route goes dark section by section`, async (t) => {
    /** @type {{id: number, from: string, to: string, sections: string[], points: object}[]} */
    const table = JSON.parse(readFileSync(join(STATIONS, `${name}.routes.json`), 'utf8'));
    const rows = table.map(({ id, from, to, sections, points }) => [
      `r${id}`,
      { from, to, sections, points },
    ]);
    const text = `${readFileSync(join(STATIONS, `${name}.yaml`))}routes: ${JSON.stringify(Object.fromEntries(rows))}\n`;
    const daemon = await startDaemon(t, scratchFile(`${name}.yaml`, text), [
      '--assume-empty',
      '--pace',
      '5',
    ]);
    const rig = await daemon.rig();
    const layout = rig.layout ?? assert.fail('no layout');
    const plan = new Plan(arrange(layout), 1400);
    assert.deepEqual(flawsOf(layout, plan), []);
    assert.equal(cutsIn(plan), cuts);
    // A path is one line with no side legs, so it is in two parts only where it passes a cut.
    for (const route of rig.routes) {
      const path = routePath(plan.network, layout, route);
      const lines = plan.trace(...route.sections.flatMap((section) => path.get(section) ?? []));
      const tips = lines.flatMap((line) => [line[0], line[line.length - 1]]).map(String);
      const atCuts = plan.ends.filter(({ cut, at }) => cut && tips.includes(String(at)));
      const passed = atCuts.length - new Set(atCuts.map(({ cut }) => cut)).size;
      assert.equal(lines.length, passed + 1, route.name);
    }

    const { page, errors } = await openPanel(t, daemon.url);
    const [{ id, from, sections }] = table.sort((a, b) => b.sections.length - a.sections.length);
    await daemon.command('route', `r${id}`);
    await untilText(page.locator(`[data-state-of=${from}]`), /^proceed$/);
    assert.deepEqual(await page.evaluate(overlappingLabels), []);
    assert.equal(await page.locator('text.cut').count(), 2 * cuts);
    assert.ok(((await page.locator('#routes').boundingBox())?.height ?? Infinity) < 320);
    /** @param {number} index @param {boolean} to */
    const occupy = (index, to) =>
      daemon.act({ set: { input: sections[index].replace('t_', 'tc_'), to } });
    await occupy(0, true);
    for (let next = 1; next < sections.length; next++) {
      await untilLit(
        page,
        `r${id}`,
        sections
          .slice(next - 1)
          .sort()
          .join(' '),
      );
      await occupy(next, true);
      await occupy(next - 1, false);
    }
    await untilLit(page, `r${id}`, '');
    assert.deepEqual(errors, []);
  });
}

test('a line of 500 sections can be worked, and no labels overlap', async (t) => {
  const daemon = await startDaemon(t, chainOfLoops(100), ['--assume-empty']);
  const { page, errors } = await openPanel(t, daemon.url);
  await page.getByLabel('Filter routes').fill('loop99');
  await page.getByLabel('Set loop99').click();
  await untilLit(page, 'loop99', 'e99 l99 w99');
  assert.equal(await page.locator('.lit.overlap').getAttribute('data-holds'), 'e99');
  assert.equal(await page.locator('[data-section]').count(), 500);
  assert.deepEqual(await page.evaluate(overlappingLabels), []);
  assert.deepEqual(errors, []);
});
