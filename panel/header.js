// What stays in view: the rig's name, the link, the emergency stop and the banners.

import { commandButton, send, sendButton } from './commands.js';
import { byId, html, setReading, setShown, setText } from './dom.js';
import { plain } from './readings.js';

/** @import {Bench} from './bench.js' */
/** @import {Freshness} from './link.js' */
/** @import {Rig, Trial} from './types.js' */

byId('emergency').append(
  commandButton('Release stop', 'resume'),
  commandButton('Emergency stop', 'stop', undefined, 'emergency'),
);

const linkText = html('span');
byId('link-banner').append(html('p', {}, html('strong', {}, 'No link. '), linkText));

const safeReason = html('span');
const acknowledge = commandButton('Acknowledge', 'acknowledge');
byId('safe-banner').append(
  html('p', {}, html('strong', {}, 'Safe state: every output is off. '), safeReason),
  acknowledge,
);

const stopWarning = html('p');
byId('stop-banner').append(stopWarning);

const [trialTitle, trialText] = [html('strong'), html('span')];
const trialPrompt = html('strong', { class: 'prompt' });
const done = sendButton('Done', () => send('Done', 'trials/continue', {}), 'primary');
const abort = sendButton('Abort', () => send('Abort', 'trials/abort', {}));
byId('trial-banner').append(html('p', {}, trialTitle, ' ', trialText, trialPrompt), done, abort);

// The header's height varies with its banners, and it must not cover what has the focus.
new ResizeObserver(([{ contentRect }]) => {
  document.documentElement.style.scrollPaddingTop = `${contentRect.height + 8}px`;
}).observe(byId('header'));

/** @param {Rig} rig */
export function showRig(rig) {
  document.title = `${rig.name} · treadle`;
  setText(byId('rig-name'), rig.name);
  setText(byId('bench-kind'), rig.simulated ? 'simulated bench' : 'real pins');
}

/** @param {string} why */
export function showLoss(why) {
  setText(
    linkText,
    `${why} Nothing on the bench is known, so treat nothing as safe. Reconnecting…`,
  );
}

/** @param {Bench} bench @param {Freshness} link */
export function paintHeader({ frame }, link) {
  const word = link === 'lost' ? 'no link' : link;
  setReading(byId('link'), plain(word, link === 'live' ? 'active' : 'caution'));
  setText(byId('clock'), frame ? `${frame.time.toFixed(1)} s` : '');
  setShown(byId('link-banner'), !frame);
  setShown(byId('safe-banner'), Boolean(frame?.safe_state));
  setText(
    safeReason,
    frame?.stopped
      ? 'The emergency stop is on, until it is released.'
      : `Reason: ${frame?.safe_state}.`,
  );
  setShown(acknowledge, !frame?.stopped);
  setText(stopWarning, frame?.stop_warning ?? '');
  setShown(byId('stop-banner'), Boolean(frame?.stop_warning));
  paintTrial(frame?.trial);
}

/** @param {Trial | null | undefined} trial */
function paintTrial(trial) {
  setShown(byId('trial-banner'), Boolean(trial));
  if (!trial) return;
  setText(trialTitle, `Trial ${trial.name}, step ${trial.step} of ${trial.steps}:`);
  setText(trialText, trial.text);
  setText(trialPrompt, trial.prompt ?? '');
  setShown(done, trial.confirm);
}
