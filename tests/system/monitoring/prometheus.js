// Runs a real Prometheus on the shipped files, with only addresses and intervals changed.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { readYaml } from './files.js';
import { scratchFolder, start, until } from './harness.js';

export const SCRAPE_SECONDS = 1;

export async function startPrometheus(targets) {
  const interval = `${SCRAPE_SECONDS}s`;
  const config = readYaml('monitoring/prometheus.yml');
  Object.assign(config.global, { scrape_interval: interval, evaluation_interval: interval });
  config.scrape_configs[0].static_configs = [{ targets }];
  const rules = readYaml('monitoring/alerts.yml');
  rules.groups.forEach((group) => delete group.interval);

  const folder = scratchFolder();
  writeFileSync(join(folder, 'prometheus.yml'), stringify(config));
  writeFileSync(join(folder, 'alerts.yml'), stringify(rules));
  const server = start('prometheus', [
    `--config.file=${folder}/prometheus.yml`,
    `--storage.tsdb.path=${folder}/data`,
    '--web.listen-address=127.0.0.1:0',
  ]);
  const [, address] = await server.says(/msg="Listening on".* address=([\d.:]+)\s/);
  await server.says(/Server is ready/);

  async function api(path, parameters = {}) {
    const search = new URLSearchParams(parameters);
    const answer = await (await fetch(`http://${address}/api/v1/${path}?${search}`)).json();
    assert.equal(answer.status, 'success', `${answer.error} in ${JSON.stringify(parameters)}`);
    return answer.data;
  }
  const query = async (query) => (await api('query', { query })).result;
  return {
    api,
    query,
    sees: (expr) => until(expr, async () => (await query(expr))[0]),
    /** Waits until every bench has been scraped afresh, and gives a whole second after that. */
    async scraped() {
      const fresh = `count(timestamp(up) > ${Date.now() / 1000} and up == 1) == ${targets.length}`;
      const time = Math.ceil((await this.sees(fresh)).value[0]);
      await until('the second to end', () => Date.now() > time * 1000);
      return time;
    },
  };
}
