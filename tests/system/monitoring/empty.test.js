// Grafana's state timelines ignore `noValue`, and show an error when a query gives no series.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openDashboard, timelines } from './grafana.js';
import { scratchFolder, startBench } from './harness.js';
import { startPrometheus } from './prometheus.js';

test('every timeline has words for a bench with nothing to show, and for one that is down', async () => {
  const rig = join(scratchFolder(), 'bare.yaml');
  writeFileSync(rig, 'version: 1\nname: bare\ninputs: {key: {}}');
  const bench = await startBench(rig, []);
  const prometheus = await startPrometheus([bench.instance]);

  async function words(end) {
    await prometheus.sees(`timestamp(up) > ${end}`);
    const view = await openDashboard(prometheus, { start: end, end });
    const shown = {};
    for (const { title, fieldConfig } of timelines) {
      const points = (await view.show(`${title} A`)).flatMap((series) => series.points);
      shown[title] = points
        .map((point) => fieldConfig.defaults.mappings[0].options[point].text)
        .join();
    }
    return shown;
  }

  assert.deepEqual(await words(await prometheus.scraped()), {
    Daemon: 'up',
    'Safe state': 'working',
    Alerts: 'no alert',
    'Trial runs': 'no trials',
    Sections: 'no sections',
    Signals: 'off',
    Routes: 'no routes',
    Aspects: 'no signals',
    Board: 'no board',
  });

  bench.kill();
  const { value } = await prometheus.sees('max_over_time(up[3s]) == 0');
  const { Daemon, ...others } = await words(value[0]);
  assert.deepEqual([Daemon, ...new Set(Object.values(others))], ['down', 'no contact']);
});
