// The commands, on a rig where nothing else moves.

import assert from 'node:assert/strict';
import { mkdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import {
  button,
  choose,
  openPanel,
  scratchFile,
  startDaemon,
  untilState,
  untilText,
} from './harness.js';
import { rigWithoutLayout } from './rigs.js';

test('declaring a section empty asks first, and the keyboard can say no or yes', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout());
  const { page, errors } = await openPanel(t, daemon.url);
  const dialog = page.getByRole('dialog', { name: 'Declare empty: block?' });
  /** @param {string[]} keys */
  const answer = async (...keys) => {
    await page.keyboard.press('Enter');
    await dialog.waitFor();
    for (const key of keys) await page.keyboard.press(key);
    await dialog.waitFor({ state: 'hidden' });
  };
  const declarations = () => daemon.log().match(/asks: .*declare-empty/g)?.length ?? 0;

  await button(page, 'Reset block').focus();
  await page.keyboard.press('Tab');
  await answer('Escape');
  // Cancel has the focus, so a second Enter does no harm.
  await answer('Enter');
  await untilState(page, 'section block', 'disturbed');
  await answer('Tab', 'Enter');
  await untilState(page, 'section block', 'clear');
  // An earlier yes must not answer a later question.
  await answer('Escape');
  await button(page, 'Emergency stop').click();
  await page.locator('#safe-banner').waitFor();
  await daemon.stop();
  assert.equal(declarations(), 1);
  assert.deepEqual(
    errors.filter((error) => !error.includes('net::ERR_')),
    [],
  );
});

test('a refused command says why', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout());
  const { page } = await openPanel(t, daemon.url);
  await daemon.act({ fault: { broken: 'entry' } });
  await page.locator('.lamp[data-lamp=on]', { hasText: 'entry' }).waitFor();
  await button(page, 'Reset block').click();
  await untilText(page.locator('#refusal'), /Reset block was refused: .*entry/);
  await button(page, 'Dismiss').click();
  await page.locator('#refusal').waitFor({ state: 'hidden' });
});

test('the emergency stop stays in view, and the safe state shows its reason', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout(), ['--assume-empty']);
  const { page, errors } = await openPanel(t, daemon.url, {
    viewport: { width: 820, height: 500 },
  });
  const banner = page.locator('#safe-banner');
  await page.locator('#log ol').scrollIntoViewIfNeeded();
  assert.ok(((await button(page, 'Emergency stop').boundingBox())?.y ?? -1) >= 0);
  await button(page, 'Emergency stop').click();
  await untilText(banner, /emergency stop is on/);
  await page.locator('.lamp[data-lamp=off]', { hasText: 'line_clear' }).waitFor();
  await button(page, 'Release stop').click();
  await banner.waitFor({ state: 'hidden' });

  await choose(page, 'Input', 'lever');
  await button(page, 'Set on').click();
  await untilText(banner, /pulled_while_clear/);
  await button(page, 'Set off').click();
  await page.locator('.lamp[data-lamp=off]', { hasText: 'pulled' }).waitFor();
  await button(page, 'Acknowledge').click();
  await banner.waitFor({ state: 'hidden' });
  assert.deepEqual(errors, []);
});

test('a stop that cannot be stored says so, until it has been', async (t) => {
  const rig = scratchFile('soft.yaml', 'version: 1\nname: soft\ninputs: {key: {}}');
  const state = `${rig}.state`;
  const daemon = await startDaemon(t, rig, ['--state-dir', state, '--journal-limit', '0']);
  const { page } = await openPanel(t, daemon.url);
  rmSync(state, { recursive: true });
  await button(page, 'Emergency stop').click();
  await untilText(page.locator('#stop-banner:visible'), /is on, but it is not stored/);
  mkdirSync(state);
  await button(page, 'Emergency stop').click();
  await page.locator('#stop-banner').waitFor({ state: 'hidden' });
});
