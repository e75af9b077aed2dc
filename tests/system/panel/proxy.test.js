// The daemon behind a real nginx, with a plain `proxy_pass` and no other setting for it.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import {
  LAN_NAME,
  button,
  openPanel,
  scratchFile,
  startDaemon,
  until,
  untilText,
} from './harness.js';
import { rigWithoutLayout } from './rigs.js';

/** @import {TestContext} from 'node:test' */
/** @import {AddressInfo} from 'node:net' */

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = /** @type {AddressInfo} */ (server.address());
  await once(server.close(), 'close');
  return port;
}

/** @param {TestContext} t @param {number} port @param {string} upstream */
async function startNginx(t, port, upstream) {
  const stem = scratchFile(`nginx-${port}`, '');
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  const config = `daemon off; master_process off; pid ${stem}.pid; events {}
    http {
      access_log off;
      ${folders.map((kind) => `${kind}_temp_path ${stem}.${kind};`).join(' ')}
      upstream treadle { server ${new URL(upstream).host}; }
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass ${upstream}; }
        location /prefix/ { proxy_pass http://treadle/; }
        location /debian/ { proxy_pass ${upstream}/; include /etc/nginx/proxy_params; }
      }
    }`;
  const flags = ['-e', 'stderr', '-c', scratchFile(`nginx-${port}.conf`, config)];
  const child = spawn('/usr/sbin/nginx', flags, { stdio: ['ignore', 'ignore', 'inherit'] });
  await once(child, 'spawn');
  t.after(() => child.kill('SIGKILL'));
  const url = `http://127.0.0.1:${port}`;
  await until('nginx to listen', () => {
    assert.equal(child.exitCode, null);
    return fetch(`${url}/api/v1/health`).catch(() => null);
  });
  return url;
}

test('with --allow-origin, that origin commands and another is told the cure at once', async (t) => {
  const port = await freePort();
  const origin = `http://${LAN_NAME}:${port}`;
  const daemon = await startDaemon(t, rigWithoutLayout(), ['--allow-origin', origin]);
  const other = await startNginx(t, port, daemon.url);

  for (const path of ['/', '/prefix/', '/debian/']) {
    const { page, errors } = await openPanel(t, origin + path);
    assert.ok(await page.locator('#access-banner').isHidden(), path);
    await button(page, 'Emergency stop').click();
    await page.locator('#safe-banner').waitFor();
    await button(page, 'Release stop').click();
    await page.locator('#safe-banner').waitFor({ state: 'hidden' });
    assert.deepEqual(errors, []);
    await page.close();
  }

  const { page } = await openPanel(t, other);
  const notice = await page.locator('#access-banner:visible').allTextContents();
  assert.match(notice.join(), new RegExp(`cannot send commands.*--allow-origin ${other}`));
  assert.ok(await button(page, 'Reset block').isDisabled());
  await button(page, 'Emergency stop').click();
  await untilText(page.locator('#refusal'), /another origin/);
  assert.equal((await daemon.signals()).stopped, false);
});

test('nginx passes on each part of the stream and of a trial as it comes', async (t) => {
  const daemon = await startDaemon(t, rigWithoutLayout());
  const url = await startNginx(t, await freePort(), daemon.url);
  /** @param {string} route @param {RequestInit} request */
  const firstPart = async (route, request = {}) => {
    const signal = AbortSignal.timeout(60_000);
    const reader = (
      await fetch(`${url}/api/v1/${route}`, { ...request, signal })
    ).body?.getReader();
    const part = new TextDecoder().decode((await reader?.read())?.value);
    await reader?.cancel();
    return part;
  };
  // A buffer is sent when it is full, which is in the middle of an event.
  assert.match(await firstPart('stream'), /^event: state\n.*\n\n$/s);

  // This trial says too little to fill a buffer before the time is up.
  const trial =
    'version: 1\nname: long\nrig: bare.yaml\nsteps: [{wait: 600s}, {expect: not pulled}]';
  const headers = { 'Content-Type': 'application/json' };
  const body = JSON.stringify({ trial });
  assert.match(await firstPart('trials', { method: 'POST', headers, body }), /^(\n|{"progress")/);
});
