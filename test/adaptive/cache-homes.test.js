import assert from 'node:assert/strict';
import { CacheMap } from '../../dist/exec/driver/cache-map.js';
import { homesOf } from '../../dist/exec/driver/stages/cache-homes.js';
import { evenSpans } from '../../dist/planner/adaptive/partition-sizes.js';

/** A word for each unit spells its holders, and a letter is a slot. */
function homes(holders, slots) {
  const units = holders.split(' ').map((word) => ({ size: 1, holders: word === '-' ? [] : [...word] }));
  const cut = (indexes) => evenSpans(Array(indexes.length).fill(1), slots.length);
  return homesOf(units, [...slots], cut).join('');
}

describe('the homes of cached row groups', () => {
  it('are one even stretch for each slot at first', () => assert.equal(homes('- - - - - -', 'abc'), 'aabbcc'));

  it('stay where they are when slots are added', () => assert.equal(homes('b b a a', 'abcd'), 'bbaa'));

  it('are found, for what is new or lost, in the slots that hold least', () => {
    assert.equal(homes('a a - - - -', 'ac'), 'aaccaa');
    assert.equal(homes('a a a - - -', 'ac'), 'aaaccc');
  });

  it('are shared out again when a slot has taken the work of another', () => {
    assert.equal(homes('ab ab b b', 'ab'), 'aabb');
    assert.equal(homes('ab ab ab ab', 'ab'), 'aabb');
    assert.equal(homes('a a ab ab', 'ab'), 'aabb');
  });

  it('are left open while there is no slot', () => assert.equal(homes('- -', ''), ''));
});

describe('the map of cached tables', () => {
  const read = (key, ...rowGroups) => ({
    cacheUsage: new Map([[key, { memoryBytes: 10, diskBytes: 1 }]]),
    metrics: new Map([[1, { cacheReads: { key, rowGroups } }]]),
  });
  const files = [{ path: 'f' }];

  it('knows the live slots that have read a row group, until the table is dropped', () => {
    let live = ['a', 'b'];
    const map = new CacheMap(() => live);
    map.placesOf('t', files);
    for (const slot of ['b', 'a', 'b']) map.record(slot, read('t', ['f', 1]));
    const holders = (rowGroup) => map.placesOf('t', files).holdersOf('f', rowGroup);
    assert.deepEqual([holders(0), holders(1), map.usageOf('t').memoryBytes], [[], ['b', 'a'], 20]);
    live = ['a', 'c'];
    assert.deepEqual([holders(1), map.usageOf('t').memoryBytes], [['a'], 10]);
    map.drop('t');
    assert.deepEqual([holders(1), map.holdsAny('a')], [[], false]);
  });

  it('starts each table at another slot, and forgets replaced files', () => {
    const map = new CacheMap(() => ['a', 'b']);
    assert.deepEqual(
      ['t', 'u', 't'].map((key) => map.placesOf(key, files).slots.join('')),
      ['ab', 'ba', 'ab'],
    );
    map.record('a', read('t', ['f', 0], ['old', 0], ['older', 0]));
    const { holdersOf } = map.placesOf('t', files);
    assert.deepEqual([holdersOf('f', 0), holdersOf('old', 0)], [['a'], []]);
  });
});
