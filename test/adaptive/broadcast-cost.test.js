import assert from 'node:assert/strict';
import { DEFAULT_SETTINGS } from '../../dist/catalog/settings/settings.js';
import { INT8 } from '../../dist/catalog/types/type.js';
import { selectJoin } from '../../dist/planner/physical/joins/selection.js';

const side = (id, rows, own) => ({
  node: id,
  output: [{ id, name: 'id', type: INT8, nullable: false }],
  estimate: { rows, bytes: 8 * rows },
  ...own,
});
const planned = (id, rows) => side(id, rows, { kind: 'range', start: 0n, step: 1n, count: BigInt(rows) });
const written = (id, rows) =>
  side(id, rows, { kind: 'stageRead', partitioning: { kind: 'broadcast' }, resizing: 'coalesce', measured: true });

function strategyOn(slotCount, left, right) {
  const estimate = { left: left.estimate.rows, right: right.estimate.rows };
  const keys = [{ left: left.output[0], right: right.output[0], nullSafe: false, estimate }];
  const join = { kind: 'join', type: 'left', left, right, keys, hints: {}, strategy: 'broadcastHash', build: 'right' };
  return selectJoin(join, { settings: DEFAULT_SETTINGS, broadcastLimit: 2 ** 27, slotCount }).strategy;
}

describe('the cost of a broadcast', () => {
  for (const [name, build] of Object.entries({ planned, written })) {
    it(`grows with the slots that would each build a large ${name} side`, () => {
      assert.equal(strategyOn(2, planned(1, 6e6), build(2, 1e6)), 'broadcastHash');
      assert.equal(strategyOn(64, planned(1, 6e6), build(2, 1e6)), 'shuffledHash');
      assert.equal(strategyOn(64, planned(1, 6e8), build(2, 1e6)), 'broadcastHash');
      assert.equal(strategyOn(64, planned(1, 6e6), build(2, 1e5)), 'broadcastHash');
    });
  }
});
