/** @import {Block, Frame, Level} from './types.js' */

/**
 * All that is known of the bench now. Every view paints from this alone, so it is enough that this
 * tells nothing without a link: nothing on the page then shows as clear.
 */
export class Bench {
  isLinked = false;
  /** The blocks that have a card, by name. @type {Map<string, Block>} */
  blocks = new Map();
  /** @type {Frame | null} */
  #latest = null;
  /** Kept without a link, since the next frame may hold only changes. @type {Map<string, Level>} */
  #levels = new Map();
  /** The signals that changed in the latest frame. @type {Set<string>} */
  #changed = new Set();

  /** The latest frame, or null without a link. */
  get frame() {
    return this.isLinked ? this.#latest : null;
  }

  /** @param {Frame} frame */
  receive(frame) {
    this.#latest = frame;
    if (frame.signals) this.#levels = new Map(Object.entries(frame.signals));
    for (const change of frame.changes ?? []) this.#levels.set(change.signal, change);
    this.#changed = new Set(frame.changes?.map((change) => change.signal));
  }

  /** @param {string} signal */
  #level(signal) {
    return this.isLinked ? this.#levels.get(signal) : undefined;
  }

  /** @param {string} signal */
  value(signal) {
    return this.#level(signal)?.value;
  }

  /** @param {string} signal */
  isOn(signal) {
    return Boolean(this.value(signal));
  }

  /** A wheel holds a pedal for far less than a frame, and would otherwise go unseen. @param {string} pedal */
  wasWorked(pedal) {
    return this.isOn(pedal) || (this.isLinked && this.#changed.has(pedal));
  }

  /** @param {string} signal */
  reason(signal) {
    return this.#level(signal)?.reason ?? '';
  }
}
