// Stands in for Grafana: lists the dashboard's queries, fills in their variables and sends them.

import assert from 'node:assert/strict';
import { readDashboard } from './files.js';
import { SCRAPE_SECONDS } from './prometheus.js';

const dashboard = readDashboard();
const panels = dashboard.panels.flatMap((panel) => [panel, ...(panel.panels ?? [])]);

/** The queries of panels and annotations. `caption` is the text that their labels go into. */
export const queries = [
  ...panels.flatMap(({ title, targets = [] }) =>
    targets.map(({ refId, expr, instant, legendFormat = '' }) => ({
      name: `${title} ${refId}`,
      expr,
      instant,
      caption: legendFormat,
    })),
  ),
  ...dashboard.annotations.list.map(({ name, expr, titleFormat, textFormat }) => ({
    name,
    expr,
    caption: titleFormat + textFormat,
  })),
];

export const timelines = panels.filter(({ type }) => type === 'state-timeline');

export const variables = dashboard.templating.list.filter(({ type }) => type === 'query');

// Escaped twice, as a regular expression inside a PromQL string.
const anyOf = (values) => `(${values.map((value) => value.replaceAll('.', '\\\\.')).join('|')})`;

/** Opens the dashboard on a time range. A variable that is not `chosen` stands at All. */
export async function openDashboard(
  prometheus,
  { start, end, step = SCRAPE_SECONDS },
  chosen = {},
) {
  const values = {
    __interval: `${step}s`,
    __rate_interval: `${Math.max(step + SCRAPE_SECONDS, 4 * SCRAPE_SECONDS)}s`,
    __range: `${end - start}s`,
  };
  const fill = (text) =>
    text.replace(/\$([a-z_]+)/g, (_, name) => values[name] ?? assert.fail(`no variable ${name}`));

  const options = {};
  for (const { name, query, allValue } of variables) {
    const [, match, label] = /^label_values\((.+), (\w+)\)$/.exec(fill(query));
    options[name] = await prometheus.api(`label/${label}/values`, { 'match[]': match, start, end });
    values[name] = chosen[name] ? anyOf([chosen[name]]) : (allValue ?? anyOf(options[name]));
  }

  /** Gives the series that have something to draw. */
  async function show(name) {
    const { expr, instant } = queries.find((query) => query.name === name);
    const { result } = await (instant
      ? prometheus.api('query', { query: fill(expr), time: end })
      : prometheus.api('query_range', { query: fill(expr), start, end, step }));
    return result
      .map(({ metric, value, values = [value] }) => ({
        labels: metric,
        points: values.map(([, number]) => Number(number)).filter(Number.isFinite),
      }))
      .filter(({ points }) => points.length > 0);
  }
  return { options, show };
}
