// What each block's signals mean, in a word. The diagram and the cards both read from here.

/** @import {Bench} from './bench.js' */
/** @import {Reading, Tone} from './types.js' */

/** @type {Reading} */
export const UNKNOWN = { word: 'unknown', tone: 'unknown', reason: '' };

/** @param {string} word @param {Tone} tone @returns {Reading} */
export function plain(word, tone, reason = '') {
  return { word, tone, reason };
}

/**
 * Makes the reader of a kind of block. The first row whose signal is on wins, so the most
 * restrictive comes first.
 * @param {[signal: string, word: string, tone: Tone][]} rows
 * @param {Reading} otherwise
 * @returns {(bench: Bench, name: string) => Reading}
 */
function reader(rows, otherwise) {
  return (bench, name) => {
    if (bench.value(`${name}.${rows[0][0]}`) === undefined) return UNKNOWN;
    const reasons = rows.map(([signal]) => bench.reason(`${name}.${signal}`));
    const index = rows.findIndex(([signal]) => bench.isOn(`${name}.${signal}`));
    if (index < 0) return { ...otherwise, reason: reasons.find(Boolean) ?? '' };
    return plain(rows[index][1], rows[index][2], reasons[index]);
  };
}

export const readSection = reader(
  [
    ['disturbed', 'disturbed', 'fault'],
    ['occupied', 'occupied', 'danger'],
    ['caution', 'caution', 'caution'],
    ['clear', 'clear', 'clear'],
  ],
  UNKNOWN,
);

export const readPoints = reader(
  [
    ['fault', 'fault', 'fault'],
    ['drive_normal', 'to normal', 'caution'],
    ['drive_reverse', 'to reverse', 'caution'],
    ['normal', 'normal', 'clear'],
    ['reverse', 'reverse', 'clear'],
  ],
  plain('undetected', 'danger'),
);

export const readCrossing = reader(
  [
    ['contact_fault', 'contact fault', 'fault'],
    ['drive_fault', 'drive fault', 'fault'],
    ['warning', 'warning', 'danger'],
    ['timing', 'timing', 'caution'],
  ],
  plain('no warning', 'idle'),
);

export const readDirection = reader(
  [
    ['conflict', 'conflict', 'fault'],
    ['normal', 'normal', 'active'],
    ['reverse', 'reverse', 'active'],
  ],
  plain('not set', 'idle'),
);

export const readTail = reader(
  [
    ['sending', 'sending', 'clear'],
    ['holding', 'holding', 'active'],
  ],
  plain('silent', 'idle'),
);

export const readReceiver = reader(
  [
    ['alarm', 'alarm', 'danger'],
    ['intact', 'intact', 'clear'],
  ],
  plain('not proved', 'danger'),
);

export const readBoard = reader([['online', 'online', 'clear']], plain('offline', 'fault'));

/** @param {Bench} bench @param {string} name */
export function readApproach(bench, name) {
  const pending = bench.value(`${name}.pending`);
  if (pending === undefined) return UNKNOWN;
  if (!bench.isOn(`${name}.announced`)) return plain('unannounced', 'idle');
  return plain(pending > 1 ? `announced ×${pending}` : 'announced', 'caution');
}

/** @param {Bench} bench @param {string} name */
export function readAspect({ frame }, name) {
  if (!frame) return UNKNOWN;
  return frame.proceed[name] ? plain('proceed', 'clear') : plain('stop', 'danger');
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
