// The shipped files, with nothing running.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readDashboard, readRules, readYaml } from './files.js';
import { promtool } from './harness.js';

test('promtool accepts the config and its rules', () =>
  promtool(['check', 'config', '--lint-fatal', 'monitoring/prometheus.yml']));

test('the rules pass their tests', () => promtool(['test', 'rules', 'monitoring/alerts.test.yml']));

test('each alert has a cure, and is tested firing and quiet', () => {
  const checks = readYaml('monitoring/alerts.test.yml').tests.flatMap((t) => t.alert_rule_test);
  for (const { alert, annotations } of readRules().filter((rule) => rule.alert)) {
    assert.ok(annotations.cure, alert);
    const own = checks.filter(({ alertname }) => alertname === alert);
    const fires = new Set(own.map((check) => check.exp_alerts.length > 0));
    assert.deepEqual(fires, new Set([true, false]), alert);
  }
});

test('the provisioned data source fits the dashboard and the scrape interval', () => {
  const [source] = readYaml('monitoring/grafana/provisioning/datasources/treadle.yml').datasources;
  const variable = readDashboard().templating.list.find(({ type }) => type === 'datasource');
  assert.deepEqual(variable.current, { text: source.name, value: source.uid });
  const { global } = readYaml('monitoring/prometheus.yml');
  assert.equal(source.jsonData.timeInterval, global.scrape_interval);
});
