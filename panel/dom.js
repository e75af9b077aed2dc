// Builds and changes elements. Text goes in only as text nodes or attributes, never as markup.

/** @import {Reading} from './types.js' */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

// The setters skip what has not changed, so a quiet frame costs no layout.

/** @param {Element} element @param {Attributes} attributes */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Element} element @param {boolean} isShown */
export function setShown(element, isShown) {
  element.toggleAttribute('hidden', !isShown);
}

/** @param {Element} element @param {Pick<Reading, 'word' | 'tone'>} reading */
export function setReading(element, { word, tone }) {
  setText(element, word);
  setAttributes(element, { 'data-tone': tone });
}

/** A titled part of the page. @param {string} id @param {string} title @param {Node[]} tools */
export function pane(id, title, ...tools) {
  const heading = html('div', { class: 'heading' }, html('h2', {}, title), ...tools);
  return html('section', { id, class: 'pane', 'aria-label': title }, heading);
}

/** @param {string} label @param {HTMLElement} control */
export function field(label, control) {
  control.setAttribute('aria-label', label);
  return html('label', {}, html('span', {}, label), control);
}

/** @param {HTMLSelectElement} select @param {string[]} choices */
export function offer(select, choices) {
  const chosen = select.value;
  select.replaceChildren();
  for (const choice of choices) select.append(html('option', { value: choice }, choice));
  if (choices.includes(chosen)) select.value = chosen;
  return select;
}

/** @param {string[]} choices */
export function menu(choices) {
  return offer(html('select'), choices);
}

/** @param {string} label @param {(matches: (text: string) => boolean) => void} apply */
export function filterBox(label, apply) {
  const box = html('input', { type: 'search', placeholder: 'Filter', 'aria-label': label });
  box.addEventListener('input', () => {
    const wanted = box.value.trim().toLowerCase();
    apply((text) => text.toLowerCase().includes(wanted));
  });
  return box;
}

/** @param {{name: string}[]} items */
export function names(items) {
  return items.map((item) => item.name);
}
