// Many tabs of one browser, which share its six connections to the daemon.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LAN_NAME, button, openPanel, startDaemon, until, untilText } from './harness.js';
import { rigWithoutLayout } from './rigs.js';

/** @import {Page} from 'playwright-core' */

/** Runs in the page. Playwright keeps every tab visible, so this stands in for a hidden one. */
function hide() {
  const setTimer = window.setTimeout;
  Object.defineProperty(document, 'hidden', { value: true });
  Object.assign(window, {
    requestAnimationFrame: () => 0,
    setTimeout: (/** @type {() => void} */ run, delay = 0) => setTimer(run, Math.max(delay, 1000)),
  });
}

/** Stops all of a tab's scripts, and gives the way to let them go on. @param {Page} page */
async function freeze(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Debugger.enable');
  const paused = new Promise((resolve) => session.once('Debugger.paused', resolve));
  await session.send('Debugger.pause');
  await paused;
  return () => session.send('Debugger.resume');
}

test('twenty tabs are live on plain HTTP, and each one can stop the bench', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout(), ['--allow-host', LAN_NAME]);
  const url = daemon.url.replace('127.0.0.1', LAN_NAME);
  const { page: first } = await openPanel(t, url, { viewport: { width: 820, height: 400 } });
  assert.equal(await first.evaluate(() => isSecureContext), false);
  const tabs = [first];
  while (tabs.length < 21) {
    const page = await first.context().newPage();
    if (tabs.length % 2) await page.addInitScript(hide);
    await page.goto(url);
    await untilText(page.locator('#link'), /^live$/);
    tabs.push(page);
  }

  const delays = [];
  for (const page of tabs) {
    const [request] = await Promise.all([
      page.waitForEvent('requestfinished', (request) => request.url().endsWith('/commands')),
      button(page, 'Emergency stop').dispatchEvent('click'),
    ]);
    delays.push(request.timing().responseEnd);
    assert.equal((await daemon.signals()).stopped, true);
    await daemon.command('resume');
  }
  t.diagnostic(`the slowest stop was answered in ${Math.max(...delays).toFixed(0)} ms`);

  await first.close();
  const thaw = await freeze(tabs[2]);
  await daemon.act({ press: { input: 'key', for: '6ms' } });
  await button(tabs[20], 'Emergency stop').dispatchEvent('click');
  /** @param {Page} page */
  const untilUpToDate = async (page) => {
    await page.locator('#safe-banner:not([hidden])').waitFor({ state: 'attached' });
    await untilText(page.locator('#link'), /^live$/);
    await until('the short pulse on the chart', async () => {
      const trace = page.locator('#chart li', { hasText: /^key/ }).locator('.line');
      return /V3\.0H[\d.]+V17\.0/.test((await trace.getAttribute('d')) ?? '');
    });
    assert.equal(await page.locator('#log li', { hasText: /asks.*"press"/ }).count(), 1);
  };
  for (const page of tabs.filter((tab) => tab !== first && tab !== tabs[2])) {
    await untilUpToDate(page);
  }
  await thaw();
  await untilUpToDate(tabs[2]);
});
