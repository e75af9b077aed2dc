// A real Prometheus scrapes three simulated benches. A trial passes on one and fails on another,
// and the third has routes.

import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { readRules } from './files.js';
import { openDashboard, queries, timelines, variables } from './grafana.js';
import { promtool, startBench, until } from './harness.js';
import { SCRAPE_SECONDS, startPrometheus } from './prometheus.js';

describe('three benches on one Prometheus', () => {
  let line, bench, station, prometheus, range, dashboard, untouched;

  before(async () => {
    // Between them, these rigs have every kind of series.
    [line, bench, station] = await Promise.all([
      startBench('rigs/line.yaml', ['--pace', '30']),
      startBench('rigs/bench.yaml', ['--pace', '5', '--assume-empty']),
      startBench('tests/system/monitoring/routes.yaml', ['--assume-empty']),
    ]);
    untouched = await Promise.all([line.metrics(), bench.metrics(), station.metrics()]);
    prometheus = await startPrometheus([line.instance, bench.instance, station.instance]);
    const start = await prometheus.scraped();
    // `increase` needs a sample inside the range from before the first verdict.
    await prometheus.scraped();

    await station.ctl('route', 'eastward').exitsWith(0);
    await station.ctl('route', 'westward').exitsWith(1);

    // A trial stops the timetable, which must first bring a train over the crossing.
    await prometheus.sees('rate(treadle_crossing_lead_seconds_count[4s]) > 0');
    await bench.trial('fails').exitsWith(1);
    await until('scrapes to see a trial running', async () => {
      await line.trial('passes').exitsWith(0);
      return (
        await prometheus.query('sum_over_time(treadle_trial_active{trial="passes"}[5m]) >= 2')
      )[0];
    });
    await prometheus.sees('ALERTS{alertname="TreadleTrialFailed", alertstate="firing"}');

    range = { start, end: await prometheus.scraped() };
    dashboard = await openDashboard(prometheus, range);
  });

  /** The last point of each series, by one of its labels. */
  async function last(name, label) {
    const series = await dashboard.show(name);
    return Object.fromEntries(series.map(({ labels, points }) => [labels[label], points.at(-1)]));
  }

  test('promtool finds nothing wrong with the metrics, before trials or after', async () => {
    for (const metrics of [...untouched, await line.metrics(), await bench.metrics()]) {
      assert.match(metrics, /^treadle_info/m);
      await promtool(['check', 'metrics'], metrics);
    }
  });

  test('every variable has options', () => {
    for (const { name } of variables) assert.notDeepEqual(dashboard.options[name], [], name);
  });

  test('every panel and annotation has data, with the labels that it prints', async () => {
    for (const { name, caption } of queries) {
      const series = await dashboard.show(name);
      // A timeline's negative values only say that there is nothing to show.
      const isFiller = (point) => point < 0 && timelines.some(({ title }) => name === `${title} A`);
      assert.ok(
        series.some(({ points }) => !points.every(isFiller)),
        `${name} has no data`,
      );
      for (const [, label] of caption.matchAll(/{{(\w+)}}/g)) {
        series.forEach(({ labels }) => assert.ok(labels[label], `${name} has no ${label}`));
      }
    }
  });

  // A wrong name on one side of an `or` would still give data, and the rules' tests make up theirs.
  test('every metric that a rule or a query names exists', async () => {
    const known = await prometheus.api('label/__name__/values');
    for (const { expr } of [...readRules(), ...queries]) {
      for (const name of expr.match(/[\w:]*treadle_[\w:]+/g) ?? []) {
        assert.ok(known.includes(name), name);
      }
    }
  });

  test('the selector offers every bench, and shows only the chosen one', async () => {
    assert.deepEqual(
      dashboard.options.bench,
      [line.instance, bench.instance, station.instance].sort(),
    );
    for (const { instance } of [line, bench, station]) {
      const chosen = await openDashboard(prometheus, range, { bench: instance });
      assert.equal(chosen.options.signal.includes('mill.warning'), instance === line.instance);
      for (const { name } of queries) {
        const own = (await dashboard.show(name)).filter((s) => s.labels.instance === instance);
        assert.deepEqual(await chosen.show(name), own, name);
      }
    }
  });

  /** The points of each series of the bench with routes, by one of its labels. */
  async function ofStation(name, label, period = range) {
    const view = await openDashboard(prometheus, period, { bench: station.instance });
    const series = await view.show(name);
    return Object.fromEntries(series.map(({ labels, points }) => [labels[label], points]));
  }

  test('routes, aspects and track circuits show, and a signal is no section', async () => {
    const now = { start: range.end, end: range.end };
    assert.deepEqual(await ofStation('Routes A', 'route', now), {
      eastward: [2],
      westward: [0],
      onward: [0],
    });
    const aspects = { up: [2], down: [0], up_end: [0], down_end: [0] };
    assert.deepEqual(await ofStation('Aspects A', 'signal', now), aspects);
    assert.deepEqual(await ofStation('Routes granted A', 'route'), { eastward: [1] });
    assert.deepEqual(await ofStation('Routes refused A', 'route'), { westward: [1] });

    // The signal is `clear` while the next one shows proceed, and a section has a signal of that name.
    await station.ctl('route', 'onward').exitsWith(0);
    const { value } = await prometheus.sees('treadle_signal{signal="up.clear"} == 1');
    const sections = await ofStation('Sections A', 'section', { start: value[0], end: value[0] });
    assert.deepEqual(sections, { west: [1], line: [1], east: [1] });
  });

  test('a route that is set and cancelled within one step still shows', async () => {
    await station.ctl('cancel', 'eastward').exitsWith(0);
    await prometheus.scraped();
    const start = await prometheus.scraped();
    await station.ctl('route', 'westward').exitsWith(0);
    await station.ctl('cancel', 'westward').exitsWith(0);
    await prometheus.scraped();
    const end = await prometheus.scraped();
    const period = { start: end, end, step: end - start };
    assert.deepEqual((await ofStation('Routes A', 'route', period)).westward, [2]);
    assert.deepEqual((await ofStation('Aspects A', 'signal', period)).down, [2]);
  });

  test('each verdict is marked, and counts in its bench’s pass rate', async () => {
    assert.deepEqual(Object.keys(await last('Trial passed', 'trial')), ['passes']);
    const [failed, ...others] = await dashboard.show('Trial failed');
    assert.deepEqual([failed.labels.trial, failed.points, others], ['fails', [1], []]);
    const rates = await last('Pass rate A', 'instance');
    assert.deepEqual(rates, { [line.instance]: 1, [bench.instance]: 0 });
  });

  test('a margin is to the nearer limit, and negative beyond it', async () => {
    const measured = await last('Measured against required A', 'measurement');
    const margins = await last('Measured against required D', 'measurement');
    assert.deepEqual(margins, { throw: measured.throw - 2.5, drop: 0.001 - measured.drop });
    assert.ok(margins.throw > 0 && margins.drop < 0);
  });

  test('the trial-failed alert fires for that bench alone, and no rule is in error', async () => {
    const rules = (await prometheus.api('rules')).groups.flatMap((group) => group.rules);
    rules.forEach(({ name, health, lastError }) => assert.equal(health, 'ok', name + lastError));
    const { alerts } = rules.find(({ name }) => name === 'TreadleTrialFailed');
    const firing = alerts.map(({ labels, state }) => [labels.instance, state]);
    assert.deepEqual(firing, [[bench.instance, 'firing']]);
  });

  test('a state and a trial that no scrape saw still show, at any zoom', async () => {
    const own = `instance="${bench.instance}"`;
    const unseen = await until('a run that falls between two scrapes', async () => {
      const start = await prometheus.scraped();
      await bench.trial('brief').exitsWith(0);
      const end = await prometheus.scraped();
      const gauges = [`signal{${own}, signal="block.disturbed"}`, `trial_running{${own}}`];
      const query = gauges
        .map((g) => `max_over_time(treadle_${g}[${end - start}s]) > 0`)
        .join(' or ');
      const { result } = await prometheus.api('query', { query, time: end });
      return result.length === 0 && { start, end };
    });

    for (const step of [SCRAPE_SECONDS, unseen.end - unseen.start]) {
      const chosen = { bench: bench.instance, signal: 'block.disturbed' };
      const view = await openDashboard(prometheus, { ...unseen, step }, chosen);
      const shows = async (name, code) =>
        (await view.show(name)).some(({ points }) => points.includes(code));
      assert.ok(await shows('Sections A', 4), 'disturbed');
      assert.ok(await shows('Signals A', 2), 'a pulse');
      assert.ok(await shows('Trial runs A', 2), 'passed');
      const marks = (await view.show('Trial passed')).map(({ labels }) => labels.trial);
      assert.deepEqual(marks, ['brief']);
    }
  });
});
