// Grafana publishes its dashboard schema as TypeScript types, so the compiler is the validator.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { readDashboard } from './files.js';

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  types: [],
  lib: ['lib.es2022.d.ts'],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
};

function complaints(dashboard) {
  // Never written: the name only lets its import be found.
  const path = fileURLToPath(new URL('candidate.ts', import.meta.url));
  const source = `import type { Dashboard } from './dashboard-schema';
    const dashboard: Dashboard = ${JSON.stringify(dashboard)};`;
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (name) => (name === path ? source : ts.sys.readFile(name));
  return ts
    .getPreEmitDiagnostics(ts.createProgram([path], OPTIONS, host))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
    .join('\n');
}

test('the dashboard is valid against Grafana’s schema', () => {
  assert.equal(complaints(readDashboard()), '');
});

const first = (dashboard, kind) => dashboard.panels.find(({ type }) => type === kind);
const SPOILT = {
  refersh: (d) => (d.refersh = '5s'),
  qeury: (d) => (d.templating.list[1].type = 'qeury'),
  iconColor: (d) => delete d.annotations.list[0].iconColor,
  rainbow: (d) => (first(d, 'stat').options.colorMode = 'rainbow'),
  rowHieght: (d) => (first(d, 'state-timeline').options.rowHieght = 1),
  showHeader: (d) => delete first(d, 'table').options.showHeader,
  curve: (d) => (first(d, 'timeseries').fieldConfig.defaults.custom.drawStyle = 'curve'),
};
for (const [word, spoil] of Object.entries(SPOILT)) {
  test(`a spoilt copy is refused: ${word}`, () => {
    const dashboard = readDashboard();
    spoil(dashboard);
    assert.match(complaints(dashboard), new RegExp(word));
  });
}
