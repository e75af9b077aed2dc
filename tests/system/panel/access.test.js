// Who may command the bench from a browser.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import {
  button,
  openPage,
  openPanel,
  scratchFile,
  startDaemon,
  until,
  untilState,
  untilText,
  withoutFailedRequests,
} from './harness.js';
import { rigWithoutLayout } from './rigs.js';

/** @import {AddressInfo} from 'node:net' */

const TOKEN = 'a-token-for-this-test-only';

test('the page asks for the token, again if it is wrong, and keeps it for the tab', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout(), [
    '--token-file',
    scratchFile('token', TOKEN),
  ]);
  const { page, errors } = await openPanel(t, daemon.url);
  const dialog = page.getByRole('dialog', { name: 'Token' });
  /** @param {string} token */
  const enter = async (token) => {
    await dialog.getByLabel("The daemon's token").fill(token);
    await page.keyboard.press('Enter');
  };
  await button(page, 'Enter token').waitFor();

  await button(page, 'Reset block').click();
  await enter('not-the-right-token');
  await untilText(dialog, /did not accept/);
  assert.equal((await daemon.signals()).signals['block.disturbed'].value, 1);
  await enter(TOKEN);
  await untilState(page, 'section block', 'caution');

  await page.reload();
  await untilState(page, 'section block', 'caution');
  await button(page, 'Emergency stop').click();
  await page.locator('#safe-banner').waitFor();
  const kept = await page.evaluate(() => [
    Object.values(sessionStorage),
    Object.values(localStorage),
  ]);
  assert.deepEqual(kept, [[TOKEN], []]);
  assert.deepEqual(withoutFailedRequests(errors, /401/), []);
});

test('a page of another origin cannot send a command', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout());
  const server = createServer((_, response) => {
    response.setHeader('Content-Type', 'text/html').end('<!doctype html><title>Elsewhere</title>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const { port } = /** @type {AddressInfo} */ (server.address());
  const { page } = await openPage(t, `http://127.0.0.1:${port}/`);

  const outcomes = await page.evaluate(async (url) => {
    const request = { method: 'POST', body: JSON.stringify({ command: 'stop' }) };
    const attempts = await Promise.allSettled([
      fetch(url, { ...request, headers: { 'Content-Type': 'application/json' } }),
      // This one needs no preflight, so it is the daemon that must refuse it.
      fetch(url, { ...request, mode: 'no-cors' }),
    ]);
    return attempts.map((attempt) => attempt.status);
  }, `${daemon.url}/api/v1/commands`);

  assert.equal(outcomes[0], 'rejected');
  await until('the refusal', () => /refused .*another origin/.test(daemon.log()));
  assert.equal((await daemon.signals()).stopped, false);
});
