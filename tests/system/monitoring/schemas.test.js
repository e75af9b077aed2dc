// The JSON Schemas that editors use for rigs and trials.

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Ajv from 'ajv';
import { readJson, readYaml, ROOT } from './files.js';

function yamlFiles(folder, options) {
  const names = readdirSync(join(ROOT, folder), options).filter((name) => name.endsWith('.yaml'));
  assert.notDeepEqual(names, []);
  return names.map((name) => join(folder, name));
}

const KINDS = {
  rig: {
    files: [...yamlFiles('rigs'), ...yamlFiles('rigs/fail-safe')],
    sample: 'rigs/bench.yaml',
    places: (rig) => [rig, rig.inputs.wx, rig.sections.block.reset, rig.layout.pedals.wx],
  },
  trial: {
    files: yamlFiles('rigs/trials', { recursive: true }),
    sample: 'rigs/trials/bench/train.yaml',
    places: (trial) => [trial, trial.steps[0], trial.steps[0].expect, trial.steps[1].run],
  },
};

for (const [kind, { files, sample, places }] of Object.entries(KINDS)) {
  // Ajv's rules on types are a matter of style; it still refuses an unknown keyword.
  const ajv = new Ajv({ strictTypes: false });
  const validate = ajv.compile(readJson(`schemas/${kind}.schema.json`));

  test(`every shipped ${kind} fits its schema`, () => {
    const faults = files.flatMap((file) =>
      validate(readYaml(file)) ? [] : `${file}: ${ajv.errorsText(validate.errors)}`,
    );
    assert.deepEqual(faults, []);
  });

  test(`a misspelt key in a ${kind} is refused, at any depth`, () => {
    const document = readYaml(sample);
    for (const place of places(document)) {
      // Added, not renamed, so that a missing key cannot be the reason.
      const [key, value] = Object.entries(place)[0];
      place[`${key}x`] = value;
      assert.equal(validate(document), false, `${key}x`);
      delete place[`${key}x`];
      assert.ok(validate(document));
    }
  });
}
