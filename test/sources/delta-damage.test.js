import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { SqlError } from '../../dist/catalog/errors.js';
import { readDeletionVector } from '../../dist/exec/formats/delta/deletion-vectors.js';
import { historyOf } from '../../dist/exec/formats/delta/history.js';
import { readSnapshot } from '../../dist/exec/formats/delta/snapshot.js';
import { FileFault } from '../../dist/exec/formats/errors.js';
import { temporaryFolders } from '../session/support.js';
import { seededRandom } from '../support/session.js';
import { commit, field, metaData, protocol, vectorBytes, z85 } from './delta-tables.js';

const ROUNDS = Number(process.env.BULTI_FUZZ_ROUNDS ?? 400);

function membersOf(vector, blocks) {
  const set = readDeletionVector(vector);
  return blocks.flatMap((block) => {
    const [flags = [], members] = [set.flagsOf(block), []];
    for (let row = flags.indexOf(1); row >= 0; row = flags.indexOf(1, row + 1)) members.push(block * 65536 + row);
    return members;
  });
}

describe("Delta's decoders", () => {
  const newFolder = temporaryFolders();

  it("read the protocol's example of an inline deletion vector", () => {
    const vector = { inline: 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L', bytes: 40, count: 6 };
    assert.deepEqual(membersOf(vector, [0]), [3, 4, 7, 11, 18, 29]);
  });

  it('give rows or a fault, whichever bytes of a deletion vector change', () => {
    const random = seededRandom(1);
    const rows = [1, 5, 65536, 65537, 65538, 70000, 131072, 200000, 200001];
    const whole = vectorBytes(rows, [1, 3]);
    const read = (bytes) => membersOf({ inline: z85(bytes), bytes: bytes.length, count: rows.length }, [0, 1, 2, 3]);
    assert.deepEqual(read(whole), rows);
    let faults = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const bytes = Buffer.from(whole.subarray(0, round % 8 ? whole.length : random() * whole.length));
      bytes[Math.floor(random() * bytes.length)] = round % 3 ? random() * 256 : 255;
      let members = [];
      try {
        members = read(bytes);
      } catch (error) {
        assert.ok(error instanceof FileFault, error.stack);
        faults++;
      }
      assert.ok(members.length <= rows.length);
    }
    assert.ok(faults > ROUNDS / 4);
  });

  it('give files or an error of their own, whichever part of a log changes', () => {
    const random = seededRandom(2);
    const table = newFolder();
    const odd = [
      null,
      -1,
      1e308,
      2 ** 53,
      '',
      '%',
      '\0',
      'constructor',
      'file:',
      true,
      [],
      [null],
      {},
      { type: 'map' },
      { toString: 0 },
    ];
    const change = (value) => {
      if (random() < 0.012) return odd[Math.floor(random() * odd.length)];
      if (typeof value === 'string' && value.startsWith('{')) return JSON.stringify(change(JSON.parse(value)));
      if (Array.isArray(value)) return value.map(change);
      if (typeof value !== 'object') return value;
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, change(inner)]));
    };
    const nested = {
      type: 'map',
      keyType: 'string',
      valueType: { type: 'struct', fields: [field('x', 'long', 4, 'x')] },
    };
    const columns = [field('day', 'date', 1, 'd'), field('n', 'decimal(9,2)', 2, 'n'), field('m', nested, 3, 'm')];
    const stats = JSON.stringify({ numRecords: 9, minValues: { n: 1.5 }, maxValues: { n: 2 }, nullCount: { n: 0 } });
    const deletionVector = {
      storageType: 'u',
      pathOrInlineDv: '^-aqEH.-t@S}K{vb[*k^',
      offset: 1,
      sizeInBytes: 9,
      cardinality: 1,
    };
    const actions = [
      { commitInfo: { inCommitTimestamp: 5, operation: 'WRITE', operationParameters: { mode: 'Append' } } },
      protocol('columnMapping', 'deletionVectors'),
      metaData(columns, ['day'], { 'delta.columnMapping.mode': 'id' }),
      { add: { path: 'a.parquet', size: 100, partitionValues: { d: '2024-01-01' }, stats, deletionVector } },
      { remove: { path: 'a.parquet' } },
    ];
    let readable = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const path = commit(table, 0, actions.map(change));
      if (round % 10 === 0) writeFileSync(path, readFileSync(path).subarray(0, random() * 900));
      try {
        readSnapshot(table, { time: 2n ** 62n }, undefined, () => undefined);
        historyOf(table);
        readable++;
      } catch (error) {
        assert.ok(error instanceof SqlError && error.code !== 'XX000', error.stack);
        if (error.code === 'XX001') assert.ok(error.message.includes(path), error.message);
      }
    }
    assert.ok(readable > ROUNDS / 10 && readable < ROUNDS * 0.9);
  });
});
