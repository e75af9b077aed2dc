// What the page does when the daemon falls silent or goes away.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import {
  button,
  openPanel,
  permissiveSigns,
  startDaemon,
  until,
  untilState,
  untilText,
  withoutFailedRequests,
} from './harness.js';

test('a frozen daemon leaves nothing clear, and the page recovers when it thaws', async (t) => {
  const daemon = await startDaemon(t, 'rigs/line.yaml', ['--pace', '10', '--assume-empty']);
  const { page, errors } = await openPanel(t, daemon.url);
  await untilState(page, 'receiver cab', 'intact');
  await button(page, 'Reset block').focus();

  daemon.child.kill('SIGSTOP');
  const banner = page.getByRole('alert').filter({ hasText: 'No link' });
  await banner.waitFor();
  assert.deepEqual(await permissiveSigns(page), []);
  assert.ok(await button(page, 'Reset block').isDisabled());
  assert.ok(await button(page, 'Emergency stop').isEnabled());

  daemon.child.kill('SIGCONT');
  await banner.waitFor({ state: 'hidden' });
  await until('the states to return', async () => (await permissiveSigns(page)).length > 0);
  assert.equal(await page.locator(':focus').getAttribute('aria-label'), 'Reset block');
  assert.deepEqual(errors, []);
});

test('a daemon that comes back with another rig gets a new page', async (t) => {
  const first = await startDaemon(t, 'rigs/single-section.yaml');
  const { page, errors } = await openPanel(t, first.url);
  await first.stop();
  await untilText(page.locator('#link'), /^no link$/);
  await startDaemon(t, 'rigs/points.yaml', [], new URL(first.url).port);
  await untilState(page, 'points p1', 'normal');
  assert.equal(await page.locator('h1').textContent(), 'points');
  assert.deepEqual(withoutFailedRequests(errors, /net::ERR_/), []);
});

test('answers that are held up on their way never count as live', async (t) => {
  const daemon = await startDaemon(t, 'rigs/single-section.yaml', ['--assume-empty']);
  const { page } = await openPanel(t, daemon.url);
  let delivered = 0;
  await page.route('**/updates?*', async (route) => {
    const response = await route.fetch();
    await pause(1200);
    await route.fulfill({ response });
    delivered += 1;
  });
  await until('a late answer', () => delivered > 0);
  const words = new Set();
  await until('more late answers', async () => {
    words.add(await page.locator('#link').textContent());
    return delivered > 3 && words.has('late');
  });
  assert.ok(!words.has('live'));
  await page.unrouteAll({ behavior: 'wait' });
  await untilText(page.locator('#link'), /^live$/);
});
