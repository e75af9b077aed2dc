// Starts daemons and a browser for the tests, and waits for things without fixed sleeps.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { after } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

/** @import {TestContext} from 'node:test' */
/** @import {BrowserContextOptions, Locator, Page} from 'playwright-core' */

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
/** The browser finds it on loopback, but trusts it no more than an address on a network. */
export const LAN_NAME = 'bench.test';
const PATIENCE_MS = 120_000;
const POLL_MS = 50;

const binary = resolve(
  ROOT,
  process.env.TREADLE || assert.fail('set TREADLE to the binary to test'),
);
const folders = (process.env.PATH ?? '').split(delimiter);
const executablePath = folders.map((folder) => join(folder, 'chromium')).find(existsSync);

// Playwright adds a new profile, and --no-sandbox.
const browser = await chromium.launch({
  executablePath: executablePath ?? assert.fail('chromium is not on PATH'),
  headless: true,
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    `--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1`,
    '--no-proxy-server',
  ],
});
const scratch = mkdtempSync(join(tmpdir(), 'treadle-panel-'));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
});

/** @param {string} name @param {string} text */
export function scratchFile(name, text) {
  const path = join(scratch, name);
  writeFileSync(path, text);
  return path;
}

/**
 * @template T
 * @param {string} what
 * @param {() => T | Promise<T>} probe
 * @returns {Promise<NonNullable<T>>} Its first answer that is truthy.
 */
export async function until(what, probe) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(POLL_MS)) {
    const answer = await probe();
    if (answer) return answer;
  }
  assert.fail(`gave up waiting for ${what}`);
}

/** @param {Locator} locator @param {RegExp} wanted */
export function untilText(locator, wanted) {
  return until(`${wanted} in ${locator}`, async () =>
    (await locator.allTextContents()).some((text) => wanted.test(text)),
  );
}

/**
 * Runs a bench until the test ends. It is simulated, unless it is given a --state-dir.
 * @param {TestContext} t
 * @param {string} rig
 * @param {string[]} flags
 */
export async function startDaemon(t, rig, flags = [], port = '0') {
  const kind = flags.includes('--state-dir') ? [] : ['--sim'];
  const child = spawn(binary, ['run', rig, ...kind, '--listen', `127.0.0.1:${port}`, ...flags], {
    cwd: ROOT,
    env: { ...process.env, XDG_STATE_HOME: mkdtempSync(join(scratch, 'state-')) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (log += text));
  await once(child, 'spawn');
  const exited = once(child, 'close');
  /** @param {NodeJS.Signals} signal */
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    await exited;
  };
  t.after(() => stop('SIGKILL'));
  const [, url] = await until('the daemon to listen', () => {
    assert.equal(child.exitCode, null, log);
    return /listening on (http:\/\/[\d.:]+)\S*\s/.exec(log);
  });
  /** @param {string} route @param {object} body */
  const post = async (route, body) => {
    const headers = { 'Content-Type': 'application/json' };
    const request = { method: 'POST', headers, body: JSON.stringify(body) };
    assert.deepEqual(await (await fetch(`${url}/api/v1/${route}`, request)).json(), { done: true });
  };
  return {
    url,
    child,
    stop,
    log: () => log,
    /** @returns {Promise<import('../../../panel/types.js').Rig>} */
    rig: async () => (await fetch(`${url}/api/v1/rig`)).json(),
    signals: async () => (await fetch(`${url}/api/v1/signals`)).json(),
    /** @param {object} action */
    act: (action) => post('actions', action),
    /** @param {string} command @param {string} [target] */
    command: (command, target) => post('commands', { command, target }),
  };
}

/** @param {TestContext} t @param {string} url @param {BrowserContextOptions} options */
export async function openPage(t, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  t.after(() => context.close());
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  /** @type {string[]} */
  const errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error.stack)));
  await page.goto(url);
  return { page, errors };
}

/** Opens the panel, and waits until it is live. @type {typeof openPage} */
export async function openPanel(t, url, options) {
  const opened = await openPage(t, url, options);
  await untilText(opened.page.locator('#link'), /^live$/);
  return opened;
}

/** @param {Page} page @param {string} name */
export function button(page, name) {
  return page.getByRole('button', { name, exact: true });
}

/** @param {Page} page @param {string} label @param {string} choice */
export function choose(page, label, choice) {
  return page.getByRole('combobox', { name: label, exact: true }).selectOption(choice);
}

/** @param {Page} page @param {string} block Its kind and name. */
export function card(page, block) {
  return page.getByRole('article', { name: block, exact: true });
}

/** @param {Page} page @param {string} block @param {string} state */
export function untilState(page, block, state) {
  return untilText(card(page, block).locator('.badge'), new RegExp(`^${state}$`));
}

/** Everything on the page that tells of safety, by word, colour or shape. @param {Page} page */
export function permissiveSigns(page) {
  return page.evaluate(() => {
    const shapes =
      '[data-tone=clear]:not(:empty), .lit, [data-lamp=on], [data-road=open], [data-coupling=coupled], #chart .line:not([d=""])';
    const words = /\b(clear|proceed|open|intact|free|at rest|in band|no warning|no brake)\b/g;
    const states = [...document.querySelectorAll('#diagram text, .card, #instruments .badge')];
    return [
      ...[...document.querySelectorAll(shapes)].map((element) => element.outerHTML.slice(0, 80)),
      ...states.flatMap((element) => element.textContent?.match(words) ?? []),
    ];
  });
}

/** The browser itself logs each request that fails. @param {string[]} errors @param {RegExp} cause */
export function withoutFailedRequests(errors, cause) {
  return errors.filter(
    (error) => !(error.startsWith('Failed to load resource') && cause.test(error)),
  );
}
