// Points and lines, in pixels.

/** @typedef {[x: number, y: number]} Point */

/** The diagram's font is monospaced, so text can be measured before it is drawn. */
export const LETTER_WIDTH = 7.25;
export const SMALL_LETTER_WIDTH = 6.35;

/** @param {{from: number, to: number}} span */
export const middle = ({ from, to }) => (from + to) / 2;
/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** The y of a line at an x. Beyond its ends, the line is level. @param {Point[]} line @param {number} x */
export function interpolate(line, x) {
  let [low, high] = [0, line.length - 1];
  if (x <= line[low][0]) return line[low][1];
  if (x >= line[high][0]) return line[high][1];
  while (high - low > 1) {
    const probe = (low + high) >> 1;
    if (line[probe][0] <= x) low = probe;
    else high = probe;
  }
  const [[x0, y0], [x1, y1]] = [line[low], line[high]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/** The part of a line between two x, from left to right. @param {Point[]} line @param {number[]} xs @returns {Point[]} */
export function clip(line, xs) {
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const corners = line.filter(([x]) => x > left && x < right);
  return [[left, interpolate(line, left)], ...corners, [right, interpolate(line, right)]];
}

/** Joins each line to the one before it, if they meet end to end. @param {Point[][]} lines Each from left to right. */
export function chain(lines) {
  /** @param {Point[]} left @param {Point[]} right */
  const meet = (left, right) => {
    const [[x0, y0], [x1, y1]] = [left[left.length - 1], right[0]];
    return Math.hypot(x1 - x0, y1 - y0) < 0.01;
  };
  /** @type {Point[][]} */
  const chains = [];
  for (const line of lines) {
    const last = chains[chains.length - 1];
    if (last && meet(last, line)) last.push(...line.slice(1));
    else if (last && meet(line, last)) last.unshift(...line.slice(0, -1));
    else chains.push([...line]);
  }
  return chains;
}

/**
 * A line that keeps its distance from another, also round its corners.
 * @param {Point[]} line From left to right.
 * @param {number} distance Below it, if positive.
 * @returns {Point[]}
 */
export function beside(line, distance) {
  const angles = line
    .slice(1)
    .map(([x, y], index) => Math.atan2(y - line[index][1], x - line[index][0]));
  return line.map(([x, y], index) => {
    const [before, after] = [
      angles[index - 1] ?? angles[index],
      angles[index] ?? angles[index - 1],
    ];
    const [mean, reach] = [(before + after) / 2, distance / Math.cos((after - before) / 2)];
    return [x - reach * Math.sin(mean), y + reach * Math.cos(mean)];
  });
}

/** @param {Point[][]} lines */
export function pathOf(...lines) {
  return lines
    .map((line) => `M${line.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`)
    .join('');
}
