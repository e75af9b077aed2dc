// The event log, newest first.

import { filterBox, html, pane, setShown, setText } from './dom.js';

/** @import {LogLine, View} from './types.js' */

const MOST_LINES = 400;

/** The daemon writes an event as "what: why". @param {LogLine} line */
function entry({ time, text }) {
  const colon = text.indexOf(': ');
  const words = colon < 0 ? [text] : [html('strong', {}, text.slice(0, colon)), text.slice(colon)];
  return html(
    'li',
    {},
    html('span', { class: 'muted' }, time?.toFixed(3) ?? ''),
    html('span', {}, ...words),
  );
}

/** @returns {View} */
export function logView() {
  /** @type {(text: string) => boolean} */
  let isWanted = () => true;
  const list = html('ol', { class: 'mono', tabindex: 0, 'aria-label': 'Events, newest first' });
  const filter = filterBox('Filter events', (matches) => {
    isWanted = matches;
    for (const item of list.children) setShown(item, isWanted(item.textContent ?? ''));
  });
  const note = html('span', { class: 'muted' });
  const element = pane('log', 'Events', note, filter);
  element.append(list);
  return {
    element,
    receive({ signals, log }) {
      // A whole state brings the log's last lines again.
      if (signals) list.replaceChildren();
      for (const line of log.slice(-MOST_LINES)) {
        const item = entry(line);
        setShown(item, isWanted(item.textContent ?? ''));
        list.prepend(item);
      }
      while (list.childElementCount > MOST_LINES) list.lastElementChild?.remove();
    },
    paint: ({ frame }) => setText(note, frame ? '' : 'from before the link was lost'),
  };
}
