/** @import {Frame, Level} from './types.js' */

/**
 * All that is known of the bench now. Every view paints from this alone, so forgetting it is
 * enough to leave nothing on the page that shows as clear.
 */
export class Bench {
  /** The latest frame, or null without a link. @type {Frame | null} */
  frame = null;
  /** @type {Map<string, Level>} */
  #levels = new Map();
  /** The signals that changed in the latest frame. @type {Set<string>} */
  #changed = new Set();

  /** @param {Frame} frame */
  receive(frame) {
    this.frame = frame;
    if (frame.signals) this.#levels = new Map(Object.entries(frame.signals));
    for (const change of frame.changes ?? []) this.#levels.set(change.signal, change);
    this.#changed = new Set(frame.changes?.map((change) => change.signal));
  }

  forget() {
    this.frame = null;
    this.#levels.clear();
    this.#changed.clear();
  }

  /** @param {string} signal */
  value(signal) {
    return this.#levels.get(signal)?.value;
  }

  /** @param {string} signal */
  isOn(signal) {
    return Boolean(this.value(signal));
  }

  /** A wheel holds a pedal for far less than a frame, and would otherwise go unseen. @param {string} pedal */
  wasWorked(pedal) {
    return this.isOn(pedal) || this.#changed.has(pedal);
  }

  /** @param {string} signal */
  reason(signal) {
    return this.#levels.get(signal)?.reason ?? '';
  }
}
