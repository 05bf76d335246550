import assert from 'node:assert/strict';
import { fileStatistics, withAnalysis } from '../../dist/catalog/tables/statistics.js';

const filesOf = (...summaries) => summaries.map((summary) => ({ rowGroups: [{ rows: 100, columns: [summary] }] }));
const merge = (...summaries) => fileStatistics(filesOf(...summaries), 1).columns[0];
const part = (min, max, distinct) => ({ min, max, distinct, nulls: 0 });

describe('table statistics', () => {
  it('take bounds and NULLs from every row group, or leave them unknown', () => {
    const { min, max, nulls } = merge(part(5, 9, 3), { nulls: 100 }, { min: 1, max: 6, nulls: 2 });
    assert.deepEqual([min, max, nulls], [1, 9, 102]);
    const vague = merge(part(5, 9, 3), { min: 1 });
    assert.deepEqual([vague.min, vague.max, vague.nulls], [1, undefined, undefined]);
  });

  it('add the distinct values of disjoint row groups, and not those that repeat', () => {
    assert.equal(merge(part(20, 29, 10), part(0, 9, 10), part(10, 19, 10)).distinct, 30);
    assert.equal(merge(part(0, 9, 10), part(0, 9, 10), part(2, 9, 8)).distinct, 10);
    assert.equal(merge(part(0, 9, 10), part(5, 14, 10), part(10, 19, 10), part(19, 23, 5)).distinct, 25);
    assert.equal(merge(part(0, 999, 100), part(1, 998, 100)).distinct, 200);
    assert.equal(merge(...['a', 'b', 'a', 'c', 'b'].map((value) => part(value, value, 1))).distinct, 3);
    assert.equal(merge(part(0, 9, 10), part(0, 9), part(0, 9)).distinct, undefined);
  });

  it('are worked out once for a list of files', () => {
    const files = filesOf(part(0, 1, 2));
    assert.equal(fileStatistics(files, 1), fileStatistics(files, 1));
  });

  it("take only estimates from ANALYZE, and grow a key's with the table", () => {
    const current = fileStatistics(filesOf({ min: 1, max: 500, nulls: 7 }, { min: 1, max: 900, nulls: 0 }), 1);
    const analyzed = (distinct) =>
      withAnalysis(current, [{ id: 1 }], [{ columnId: 1, rows: 100, distinct, nulls: 0 }]).columns[0];
    assert.deepEqual(analyzed(4), { ...current.columns[0], distinct: 4, nullShare: 0 });
    assert.equal(analyzed(4).nulls, 7);
    assert.equal(analyzed(100).distinct, 200);
  });
});
