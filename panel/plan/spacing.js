// Places things along one axis, so that each keeps its least distance from others.

export class Spacing {
  /** For each thing, those that must lie beyond it. @type {{far: number, least: number}[][]} */
  #beyond;

  /** @param {number} count Distances are whole numbers, so that sums are exact. */
  constructor(count) {
    /** @type {number[]} */
    this.places = new Array(count).fill(0);
    this.#beyond = this.places.map(() => []);
  }

  /**
   * How far each thing is pushed if `first` moves on. This is Dijkstra's search, over the slack.
   * @param {number} first
   * @param {number} by
   * @param {number} last The search ends when it is known how far this one is pushed.
   */
  #pushes(first, by, last) {
    const pushes = new Map(by > 0 ? [[first, by]] : []);
    const waiting = new Map(pushes);
    while (waiting.size > 0) {
      let [near, most] = [first, 0];
      waiting.forEach((push, thing) => push > most && ([near, most] = [thing, push]));
      if (near === last) break;
      waiting.delete(near);
      for (const { far, least } of this.#beyond[near]) {
        const push = this.places[near] + most + least - this.places[far];
        if (push <= (pushes.get(far) ?? 0)) continue;
        pushes.set(far, push);
        waiting.set(far, push);
      }
    }
    return pushes;
  }

  /**
   * Keeps `far` at least so far beyond `near`, unless the earlier rules forbid it.
   * @param {number} near
   * @param {number} far
   * @param {number} least
   */
  keepApart(near, far, least) {
    const pushes = this.#pushes(far, this.places[near] + least - this.places[far], near);
    if (pushes.has(near)) return false;
    pushes.forEach((push, thing) => (this.places[thing] += push));
    this.#beyond[near].push({ far, least });
    return true;
  }

  /**
   * Brings two things as close as the earlier rules allow, and keeps them so.
   * @param {number} near
   * @param {number} far
   * @param {number} least They are known to be no closer than this.
   */
  pullTogether(near, far, least) {
    const pushes = this.#pushes(near, this.places[far] - this.places[near] - least, far);
    const excess = pushes.get(far) ?? 0;
    pushes.forEach((push, thing) => (this.places[thing] += Math.max(0, push - excess)));
    this.#beyond[far].push({ far: near, least: -least - excess });
  }
}
