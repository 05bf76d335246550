import assert from 'node:assert/strict';
import { compareRows } from '../../bench/support/compare.js';

describe("the benchmark's check of answers", () => {
  it('allows for rounding, and notes another order', () => {
    assert.deepEqual(compareRows([['0.3333333333333333', null, '2']], [['0.33333333333333331', null, '2.0']]), {});
    assert.deepEqual(compareRows([['10'], [null], ['9']], [['9'], ['10'], [null]]), { isReordered: true });
  });

  it('finds a wrong value or a missing row', () => {
    const WRONG = [
      ['123456.78', '123456.79'],
      ['9007199254740993', '9007199254740992'],
      [null, '0'],
      ['a', 'A'],
    ];
    for (const [ours, theirs] of WRONG) assert.ok(compareRows([[ours]], [[theirs]]).problem, `${ours} and ${theirs}`);
    assert.ok(compareRows([], [['1']]).problem);
  });
});
