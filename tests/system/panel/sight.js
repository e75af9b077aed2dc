// Reads the diagram as a person sees it: from the shapes on the page.

/** @import {Page} from 'playwright-core' */
/** @import {Point} from '../../../panel/plan/geometry.js' */

/** Runs in the page. */
export function overlappingLabels() {
  const labels = [...document.querySelectorAll('#diagram text')].filter(
    (label) => label.textContent,
  );
  const boxes = labels.map((label) => label.getBoundingClientRect());
  // A line of text's box is a little taller than its letters.
  const leading = 2;
  return boxes.flatMap((a, i) =>
    boxes.slice(0, i).flatMap((b, j) => {
      const meet =
        a.left < b.right &&
        b.left < a.right &&
        a.top + leading < b.bottom &&
        b.top + leading < a.bottom;
      return meet ? [`${labels[i].textContent} / ${labels[j].textContent}`] : [];
    }),
  );
}

/** The corners of each line that the matching paths draw. @param {Page} page @param {string} selector */
export async function linesOf(page, selector) {
  const paths = await page
    .locator(selector)
    .evaluateAll((all) => all.map((it) => it.getAttribute('d')));
  return paths
    .flatMap((path) => path?.split('M').slice(1) ?? [])
    .map((line) =>
      line.split('L').map((corner) => /** @type {Point} */ (corner.split(' ').map(Number))),
    );
}

/** The sections in which a route's path is lit. @param {Page} page @param {string} route */
export function litSections(page, route) {
  return page.locator(`.lit[data-route=${route}]`).evaluateAll((paths) =>
    paths
      .map((path) => path.getAttribute('data-holds'))
      .sort()
      .join(' '),
  );
}

/** @param {Page} page @param {string} selector @param {string} property */
export function styleOf(page, selector, property) {
  return page
    .locator(selector)
    .evaluate((shape, name) => getComputedStyle(shape).getPropertyValue(name), property);
}
