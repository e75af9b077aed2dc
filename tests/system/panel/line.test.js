// A shift at the bench, worked through the page's own controls.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  button,
  card,
  choose,
  openPanel,
  permissiveSigns,
  startDaemon,
  until,
  untilState,
  untilText,
  withoutFailedRequests,
} from './harness.js';

/** @import {Page} from 'playwright-core' */

const TIMETABLE_PERIOD_S = 300;
const TRAIN = 'en1991-d9';

/** Waits until Alba's loop is empty, its signal is off, and the timetable's goods train is not due. @param {Page} page */
function untilPathIsFree(page) {
  return until('a gap in the timetable', async () => {
    const { time, signal, loop, trains } = await page.evaluate(() => ({
      time: parseFloat(document.querySelector('#clock')?.textContent ?? ''),
      signal: document.querySelector('[data-state-of=alba_start]')?.textContent,
      loop: document.querySelector('[data-state-of=alba2]')?.textContent,
      trains: [...document.querySelectorAll('.train text')]
        .map((label) => label.textContent)
        .join(),
    }));
    const phase = time % TIMETABLE_PERIOD_S;
    const isGap = phase > 20 && phase < 250;
    return isGap && signal === 'proceed' && loop === 'free' && !/goods|en1991/.test(trains);
  });
}

/** Sends a train, and sees it counted into the block and out again. @param {Page} page */
async function runTrainThrough(page) {
  await choose(page, 'Type', TRAIN);
  await choose(page, 'Track', 'alba_loop');
  await choose(page, 'Heading', 'east');
  await page.getByLabel('Speed, km/h').fill('80');
  await untilPathIsFree(page);
  await button(page, 'Send train').click();
  await untilText(page.locator('.train text'), new RegExp(TRAIN));
  await untilText(page.locator('[data-state-of=block]'), /^occupied · 24 axles$/);
  await untilText(page.locator('[data-state-of=mill]'), /^closed$/);
  await untilState(page, 'section block', 'clear');
}

test('a broken wire disturbs the block, and a reset and a sweep clear it', async (t) => {
  const daemon = await startDaemon(t, 'rigs/line.yaml', ['--pace', '10']);
  // The timetable can no longer turn the line round, so nothing will meet our trains head on.
  await daemon.act({ fault: { dead: 'westbound' } });
  const { page, errors } = await openPanel(t, daemon.url);
  await runTrainThrough(page);

  await choose(page, 'Fault', 'broken');
  await choose(page, 'Faulty part', 'a2y');
  await untilPathIsFree(page);
  await button(page, 'Inject').click();
  await untilState(page, 'section block', 'disturbed');
  await untilText(
    card(page, 'section block').locator('.reason'),
    /alba2_end was touched from inside/,
  );
  await untilText(page.locator('#log li'), /block is disturbed: alba2_end was touched from inside/);
  await untilText(page.locator('[data-state-of=alba_start]'), /^stop$/);

  await button(page, 'Mend broken a2y').click();
  await page.locator('.lamp[data-lamp=off]', { hasText: 'a2y' }).waitFor();
  await untilState(page, 'section block', 'disturbed');
  await button(page, 'Reset block').click();
  await untilState(page, 'section block', 'caution');
  await runTrainThrough(page);

  assert.deepEqual(errors, []);
  assert.notDeepEqual(await permissiveSigns(page), []);
  await daemon.stop();
  await page.getByRole('alert').filter({ hasText: 'No link' }).waitFor();
  await untilState(page, 'section block', 'unknown');
  assert.deepEqual(await permissiveSigns(page), []);
  assert.deepEqual(withoutFailedRequests(errors, /net::ERR_/), []);
});
