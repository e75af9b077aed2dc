// Finds and reads the repository's files.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
export const readJson = (path) => JSON.parse(read(path));
export const readYaml = (path) => parse(read(path), { merge: true });

export const readDashboard = () => readJson('monitoring/grafana/dashboards/treadle.json');
export const readRules = () => readYaml('monitoring/alerts.yml').groups.flatMap((g) => g.rules);
