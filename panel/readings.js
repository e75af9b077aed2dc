// What signals mean, in a word. The diagram and the cards both read from here.

/** @import {Bench} from './bench.js' */
/** @import {Block, Reading, Tone} from './types.js' */

/** @type {Reading} */
export const UNKNOWN = { word: 'unknown', tone: 'unknown', reason: '' };

/** @param {string} word @param {Tone} tone @returns {Reading} */
export function plain(word, tone, reason = '') {
  return { word, tone, reason };
}

/**
 * The first state whose signal is on wins. A state may belong to a part of the block, such as a
 * station's cable. Then the reason names each part that is in that state.
 * @param {Bench} bench
 * @param {string} name
 * @returns {Reading}
 */
export function readBlock(bench, name) {
  const block = bench.blocks.get(name);
  if (!block || !bench.frame) return UNKNOWN;
  const { states, otherwise } = block;
  if (states.some(({ signal }) => bench.value(signal) === undefined)) return UNKNOWN;
  const on = states.filter(({ signal }) => bench.isOn(signal));
  if (on.length === 0) {
    const own = states.filter(({ signal }) => ownerOf(signal) === name);
    const reason = own.map(({ signal }) => bench.reason(signal)).find(Boolean);
    return plain(otherwise.word, otherwise.tone, reason);
  }
  const [{ word, tone }] = on;
  const reasons = on
    .filter((state) => state.word === word)
    .map(({ signal }) => {
      const [owner, reason] = [ownerOf(signal), bench.reason(signal)];
      return owner === name ? reason : `${owner}: ${reason || word}`;
    });
  return plain(word, tone, reasons.filter(Boolean).join('\n'));
}

/** @param {string} signal */
function ownerOf(signal) {
  return signal.split('.')[0];
}

/** The board is no block of the rig, but it is shown like one. @type {Block} */
export const BOARD = {
  name: 'board',
  kind: '',
  states: [{ signal: 'board.online', word: 'online', tone: 'clear' }],
  otherwise: { word: 'offline', tone: 'fault' },
  commands: [],
};

/** @param {Bench} bench @param {string} name */
export function readApproach(bench, name) {
  const pending = bench.value(`${name}.pending`);
  if (pending === undefined) return UNKNOWN;
  if (!bench.isOn(`${name}.announced`)) return plain('unannounced', 'idle');
  return plain(pending > 1 ? `announced ×${pending}` : 'announced', 'caution');
}

/** A signal shows what its wires order. If it is a block too, that gives the reason. @param {Bench} bench @param {string} name */
export function readAspect(bench, name) {
  if (!bench.frame) return UNKNOWN;
  const block = bench.blocks.get(name)?.kind === 'signal' ? readBlock(bench, name) : null;
  if (block?.tone === 'unknown' || block?.tone === 'caution') return block;
  if (bench.frame.proceed[name]) return plain('proceed', 'clear');
  if (block?.tone === 'clear') return plain('stop', 'danger', 'its wires do not order proceed');
  return plain('stop', 'danger', block?.reason);
}

/** @param {string} name @param {Reading} reading */
export function sentence(name, { word, reason }) {
  return `${name}: ${word}${reason ? ` (${reason})` : ''}`;
}

/** A crossing's bell sounds until its barrier is down. @param {Bench} bench @param {string} name */
export function readRoad(bench, name) {
  if (!bench.frame) return UNKNOWN;
  if (bench.frame.road_open[name]) return plain('open', 'clear');
  return plain(bench.isOn(`${name}.bell`) ? 'closing' : 'closed', 'danger');
}

/** @param {Bench} bench @param {string} crossing */
export function countdown({ frame }, crossing) {
  const seconds = frame?.warning_in[crossing];
  return typeof seconds === 'number' ? `warning in ${Math.max(0, Math.ceil(seconds))} s` : '';
}

/** @param {Bench} bench @param {string} section */
export function axleCount(bench, section) {
  const count = bench.value(`${section}.axles`);
  return `${count ?? '?'} ${count === 1 ? 'axle' : 'axles'}`;
}
