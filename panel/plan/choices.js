// Yes-or-no choices that are tied to each other: a union-find in which a tie may also invert.

/** A choice is an even number, and its negation is the next odd one. */
export const YES = 0;
/** @param {number} choice */
export const not = (choice, isNegated = true) => choice ^ Number(isNegated);

export class Choices {
  #parents = [YES];
  #sizes = [1];

  add() {
    this.#sizes.push(1);
    return 2 * (this.#parents.push(2 * this.#parents.length) - 1);
  }

  /** The choice that stands for all that are equal to this one. @param {number} choice */
  root(choice) {
    while (this.#parents[choice >> 1] >> 1 !== choice >> 1) {
      choice = this.#parents[choice >> 1] ^ (choice & 1);
    }
    return choice;
  }

  /**
   * Makes the two choices of every pair equal, or changes nothing.
   * @param {number[][]} pairs
   * @returns {number} The index of a pair that cannot be equal, or else -1.
   */
  tie(pairs) {
    const made = [];
    for (const [index, pair] of pairs.entries()) {
      let [small, large] = [this.root(pair[0]), this.root(pair[1])];
      if (small === large) continue;
      if (small === not(large)) {
        for (const child of made.reverse()) {
          this.#sizes[this.#parents[child] >> 1] -= this.#sizes[child];
          this.#parents[child] = 2 * child;
        }
        return index;
      }
      if (this.#sizes[small >> 1] > this.#sizes[large >> 1]) [small, large] = [large, small];
      this.#parents[small >> 1] = large ^ (small & 1);
      this.#sizes[large >> 1] += this.#sizes[small >> 1];
      made.push(small >> 1);
    }
    return -1;
  }

  copy() {
    const copy = new Choices();
    [copy.#parents, copy.#sizes] = [[...this.#parents], [...this.#sizes]];
    return copy;
  }
}
