// Asks the daemon for news again and again, and knows how old the last news is.
// A browser has six connections to a host for all its tabs. A tab that held one for a stream
// would keep the emergency stop of every tab waiting.

/** @import {Frame, Rig} from './types.js' */
/** @typedef {'live' | 'late' | 'lost'} Freshness */

const PERIOD_MS = 100;
const HIDDEN_PERIOD_MS = 500;
const LATE_AFTER_MS = 1000;
const LOST_AFTER_MS = 2000;
const PATIENCE_MS = 5000;
const RETRY_MS = 1000;

/**
 * @typedef {object} Listener
 * @property {(rig: Rig) => Promise<void>} onRig At each connection: the daemon may run another rig now.
 * @property {(frame: Frame) => void} onFrame
 * @property {(why: string) => void} onAged The freshness may have changed, with no new frame.
 */

/** One clock stops while the computer sleeps, and the other can be set back. */
const clocks = () => [performance.now(), Date.now()];

/** By each clock, a time at which the last frame was true. @type {number[] | null} */
let trueAt = null;

function age() {
  const then = trueAt;
  return then ? Math.max(...clocks().map((now, index) => now - then[index])) : Infinity;
}

/** @returns {Freshness} */
export function freshness() {
  if (age() >= LOST_AFTER_MS) return 'lost';
  // A hidden tab is woken only once a second. It is judged again when it is shown.
  return age() >= LATE_AFTER_MS && !document.hidden ? 'late' : 'live';
}

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @param {string} route */
async function get(route) {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(`api/v1/${route}`, { cache: 'no-store', signal });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.json();
}

/** Never returns. @param {Listener} listener */
export async function follow({ onRig, onFrame, onAged }) {
  let cursor = '';
  let watchdog = 0;

  function watch() {
    clearTimeout(watchdog);
    const next = [LATE_AFTER_MS, LOST_AFTER_MS].find((limit) => age() < limit);
    if (next) watchdog = window.setTimeout(judge, next - age() + 1);
  }
  function judge() {
    watch();
    onAged('The daemon has fallen silent.');
  }
  // Timers do not run in a frozen tab.
  for (const event of ['visibilitychange', 'resume']) {
    document.addEventListener(event, () => trueAt && judge());
  }

  /** Returns when the daemon is another one. @param {string} run */
  async function poll(run) {
    for (;;) {
      const asked = clocks();
      /** @type {Frame} */
      const frame = await get(`updates?after=${cursor}`);
      if (frame.run !== run) return;
      if (frame.cursor !== cursor) {
        // Counted from the request, so that time spent in a proxy or a queue counts as age.
        trueAt = asked.map((time) => time - frame.age * 1000);
        onFrame(frame);
        cursor = frame.cursor;
        watch();
      }
      await pause(document.hidden ? HIDDEN_PERIOD_MS : PERIOD_MS);
    }
  }

  for (;;) {
    let why = 'The daemon has restarted.';
    try {
      const { run, ...rig } = await get('rig');
      await onRig(rig);
      await poll(run);
    } catch {
      why = 'The daemon does not answer.';
    }
    trueAt = null;
    clearTimeout(watchdog);
    onAged(why);
    await pause(RETRY_MS);
  }
}
