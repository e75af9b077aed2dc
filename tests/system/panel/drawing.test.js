// The page that each kind of rig gets.

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  ROOT,
  button,
  choose,
  openPanel,
  startDaemon,
  until,
  untilState,
  untilText,
} from './harness.js';
import { longRig, rigWithoutLayout } from './rigs.js';
import { overlappingLabels } from './sight.js';

test('markup in a rig’s name stays text', async (t) => {
  const name = '<img id=planted src=x><b>bold</b>';
  const daemon = await startDaemon(t, rigWithoutLayout(name));
  const { page, errors } = await openPanel(t, daemon.url);
  assert.equal(await page.locator('h1').textContent(), name);
  assert.equal(await page.title(), `${name} · treadle`);
  await untilText(page.locator('#log li'), new RegExp(name));
  assert.equal(await page.locator('#planted, b').count(), 0);
  assert.deepEqual(errors, []);
});

test('a rig without a layout has its cards, lamps, chart and log', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout());
  const { page, errors } = await openPanel(t, daemon.url);
  assert.equal(await page.locator('#diagram').count(), 0);
  await untilState(page, 'section block', 'disturbed');
  await choose(page, 'Input', 'key');
  await button(page, 'Set on').click();
  await untilState(page, 'section block', 'caution');
  await page.locator('.lamp[data-lamp=on]', { hasText: 'key' }).waitFor();
  await untilText(page.locator('#chart li'), /^key1$/);
  await untilText(page.locator('#log li'), /one train must sweep it/);
  assert.deepEqual(errors, []);
});

test('a rig of 1,000 sections can be worked', async (t) => {
  const daemon = await startDaemon(t, longRig(1000));
  const { page, errors } = await openPanel(t, daemon.url);
  await page.getByLabel('Filter blocks').fill('s999');
  await page.getByLabel('Reset s999').click();
  await untilText(page.locator('[data-state-of=s999]'), /^caution/);
  await untilText(page.locator('#blocks .heading > p'), /^999 disturbed · 1 caution$/);
  assert.deepEqual(errors, []);
});

for (const rig of readdirSync(join(ROOT, 'rigs')).filter((file) => file.endsWith('.yaml'))) {
  test(`${rig} fits a desktop and a tablet, and no labels overlap`, async (t) => {
    const daemon = await startDaemon(t, join('rigs', rig));
    const { page, errors } = await openPanel(t, daemon.url, { hasTouch: true });
    for (const viewport of [
      { width: 1440, height: 900 },
      { width: 820, height: 1180 },
    ]) {
      await page.setViewportSize(viewport);
      // On a tablet, the diagram of a station with routes may scroll.
      const mayScroll = viewport.width < 1000 && (await page.locator('#routes').count()) > 0;
      await until('the page to fit', () =>
        page.evaluate(
          (parts) =>
            [...document.querySelectorAll(parts)].every(
              (part) => part.hasChildNodes() && part.scrollWidth <= part.clientWidth,
            ),
          mayScroll ? 'html' : 'html, #diagram',
        ),
      );
      assert.deepEqual(await page.evaluate(overlappingLabels), []);
    }
    assert.deepEqual(errors, []);
  });
}
