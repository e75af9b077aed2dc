// Runs programs for the tests, and waits for things without fixed sleeps.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { ROOT } from './files.js';

const PATIENCE_MS = 120_000;
const POLL_MS = 100;

const scratch = mkdtempSync(join(tmpdir(), 'treadle-monitoring-'));
const started = [];
after(async () => {
  started.forEach(({ child }) => child.kill('SIGKILL'));
  await Promise.allSettled(started.map(({ ended }) => ended));
  rmSync(scratch, { recursive: true, force: true });
});

export const scratchFolder = () => mkdtempSync(join(scratch, 'folder-'));

/** Gives the probe's first answer that is truthy. */
export async function until(what, probe) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(POLL_MS)) {
    const answer = await probe();
    if (answer) return answer;
  }
  assert.fail(`gave up waiting for ${what}`);
}

/** Starts a program, which lives no longer than the file's tests. */
export function start(program, args, { input, env } = {}) {
  const child = spawn(program, args, { cwd: ROOT, env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  }
  child.stdin.end(input);
  const ended = once(child, 'close');
  started.push({ child, ended });
  return {
    kill: () => child.kill('SIGKILL'),
    async exitsWith(wanted) {
      const [status] = await ended;
      assert.equal(status, wanted, output);
    },
    says: (pattern) =>
      until(`${program} to say ${pattern}`, () => {
        assert.equal(child.exitCode, null, output);
        return pattern.exec(output);
      }),
  };
}

export const promtool = (args, input) => start('promtool', args, { input }).exitsWith(0);

function treadle(args) {
  const binary = process.env.TREADLE || assert.fail('set TREADLE to the binary to test');
  return start(resolve(ROOT, binary), args, { env: { XDG_STATE_HOME: scratchFolder() } });
}

export async function startBench(rig, flags) {
  const daemon = treadle(['run', rig, '--sim', '--listen', '127.0.0.1:0', ...flags]);
  const [, url, instance] = await daemon.says(/listening on (http:\/\/([\d.:]+))\S*\s/);
  return {
    instance,
    kill: daemon.kill,
    metrics: async () => (await fetch(`${url}/metrics`)).text(),
    ctl: (...words) => treadle(['ctl', '--bench', url, ...words]),
    trial: (name) =>
      treadle(['trial', `tests/system/monitoring/trials/${name}.yaml`, '--bench', url]),
  };
}
