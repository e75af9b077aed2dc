// A card follows from the API's description of its block alone.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, card, openPanel, scratchFile, startDaemon, untilState } from './harness.js';
import { rigWithoutLayout } from './rigs.js';

test('a kind of block that the panel has never heard of gets a working card', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout());
  const { page, errors } = await openPanel(t, daemon.url);
  const rig = await (await fetch(`${daemon.url}/api/v1/rig`)).json();
  // The section's signals and commands, under other words.
  const turntable = {
    name: 'block',
    kind: 'turntable',
    states: [{ signal: 'block.disturbed', word: 'adrift', tone: 'fault' }],
    otherwise: { word: 'locked', tone: 'idle' },
    commands: [{ command: 'declare-empty', label: 'Lock', confirm: 'Is <b>nobody</b> on it?' }],
  };
  await page.route('**/api/v1/rig', (route) =>
    route.fulfill({ json: { ...rig, blocks: [turntable] } }),
  );
  await page.reload();

  await untilState(page, 'turntable block', 'adrift');
  const { signals } = await daemon.signals();
  const reason = await card(page, 'turntable block').locator('.reason').textContent();
  assert.equal(reason, signals['block.disturbed'].reason);
  await button(page, 'Lock: block').click();
  await page.getByText('Is <b>nobody</b> on it?').waitFor();
  await button(page, 'Lock').click();
  await untilState(page, 'turntable block', 'locked');
  assert.deepEqual(errors, []);
});

test("a station's card gives the reason of each cable that brakes", async (t) => {
  const rig = scratchFile(
    'station.yaml',
    `version: 1
name: full
inputs: {west_free: {}, east_free: {}, track_free: {}}
stations:
  town:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {platform: not track_free}
    approaches:
      west: {presence: not west_free, length: 300m, leads_to: {platform: true}}
      east: {presence: not east_free, length: 300m, leads_to: {platform: true}}
`,
  );
  const daemon = await startDaemon(t, rig);
  const { page } = await openPanel(t, daemon.url);
  await untilState(page, 'station town', 'braking');
  const { signals } = await daemon.signals();
  const shown = (await card(page, 'station town').locator('.reason').textContent()) ?? '';
  for (const cable of ['west', 'east']) {
    assert.ok(shown.split('\n').includes(`${cable}: ${signals[`${cable}.brake`].reason}`), shown);
  }
});
