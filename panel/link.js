// Follows the daemon's stream, notices when it falls silent, and finds it again.

/** @import {Frame} from './types.js' */

/** A stopped daemon keeps its socket open, so silence is the only sign. */
const LONGEST_SILENCE_MS = 2000;
const CONNECT_PATIENCE_MS = 10_000;
const RETRY_MS = 1000;

/**
 * @typedef {object} Listener
 * @property {(json: string) => void} onRig At each connection: the daemon may run another rig now.
 * @property {(frame: Frame) => void} onFrame
 * @property {(why: string) => void} onLost
 */

/** Never returns. @param {Listener} listener */
export async function follow({ onRig, onFrame, onLost }) {
  for (;;) {
    const rig = await fetchRig();
    if (rig === null) {
      onLost('The daemon does not answer.');
    } else {
      onRig(rig);
      onLost(await listen(onFrame));
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

async function fetchRig() {
  try {
    const response = await fetch('api/v1/rig', {
      signal: AbortSignal.timeout(CONNECT_PATIENCE_MS),
    });
    return response.ok ? await response.text() : null;
  } catch {
    return null;
  }
}

/**
 * @param {(frame: Frame) => void} onFrame
 * @returns {Promise<string>} Why the stream ended.
 */
function listen(onFrame) {
  return new Promise((resolve) => {
    const stream = new EventSource('api/v1/stream');
    let watchdog = setTimeout(end, CONNECT_PATIENCE_MS, 'The daemon sends nothing.');

    /** @param {string} why */
    function end(why) {
      clearTimeout(watchdog);
      stream.close();
      resolve(why);
    }

    /** @param {MessageEvent<string>} event */
    function receive(event) {
      // A frame that cannot be taken in throws here, and so does not feed the watchdog.
      onFrame(JSON.parse(event.data));
      clearTimeout(watchdog);
      watchdog = setTimeout(end, LONGEST_SILENCE_MS, 'The daemon has fallen silent.');
    }

    stream.addEventListener('state', receive);
    stream.addEventListener('update', receive);
    stream.addEventListener('error', () => end('The stream was closed or refused.'));
  });
}
