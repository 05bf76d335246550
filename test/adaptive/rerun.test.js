import assert from 'node:assert/strict';
import { DEFAULT_SETTINGS } from '../../dist/catalog/settings/settings.js';
import { INT8 } from '../../dist/catalog/types/type.js';
import { Stage } from '../../dist/exec/driver/stages/stage.js';
import { exchange } from '../../dist/planner/physical/nodes.js';

const output = [{ id: 1, name: 'id', type: INT8, nullable: false }];
const range = { kind: 'range', node: 1, output, estimate: { rows: 8, bytes: 64 }, start: 0n, step: 1n, count: 8n };

/** Runs a stage of one task twice, as after a lost executor, and says whether its readers must start again. */
async function changesOnRerun(firstRuns, secondRuns, { isReadByRuns }) {
  let runs;
  const run = async (set) => {
    const file = { path: 'file', rows: 8, runs: runs.map((bounds) => Float64Array.from(bounds)) };
    set.onOutcome({ index: 0, result: { output: file }, holder: { isLost: true } });
  };
  const context = {
    settings: DEFAULT_SETTINGS,
    slotCount: 1,
    handle: { run },
    run: { newStage: () => ({ id: 1, laidOut() {}, end() {} }) },
    record() {},
  };
  const stage = new Stage(context, exchange(range, { kind: 'any' }));
  runs = firstRuns;
  await stage.complete();
  if (isReadByRuns) stage.output.runBytes({ from: 0, to: 1 });
  stage.markLost();
  runs = secondRuns;
  await stage.complete();
  return stage.output.version > 0;
}

describe('a lost task that gives the same rows again', () => {
  const whole = [[0, 80]];
  const halves = [
    [0, 48],
    [48, 96],
  ];

  it('leaves its readers alone if it cuts them into the same runs', async () => {
    assert.equal(await changesOnRerun(halves, halves, { isReadByRuns: true }), false);
  });

  it('restarts those that shared its runs out if it cuts them otherwise', async () => {
    assert.equal(await changesOnRerun(halves, whole, { isReadByRuns: true }), true);
    assert.equal(await changesOnRerun(halves, whole, { isReadByRuns: false }), false);
  });
});
