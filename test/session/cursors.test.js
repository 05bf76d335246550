import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { INT4 } from '../../dist/catalog/types/type.js';
import { ResultChunk } from '../../dist/exec/driver/result-chunk.js';
import { viewsOf } from '../../dist/exec/memory/values.js';
import { Cursor } from '../../dist/server/session/portals/cursor.js';
import { IdleCursors } from '../../dist/server/session/portals/idle-cursors.js';
import { temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';

/** Chunks of one row each, which holds the chunk's number. */
async function* numbers(count, bytes, failure) {
  for (let n = 1; n <= count; n++) {
    const views = viewsOf(new ArrayBuffer(bytes));
    views.i32[2] = n;
    yield new ResultChunk(views, [INT4], [{ data: 8, validity: 0 }], 1);
  }
  if (failure) throw failure;
}

async function fetched(cursor, direction, count) {
  const values = [];
  for await (const chunk of cursor.fetch({ direction, count }, new AbortController().signal))
    values.push(...chunk.column(0));
  return values;
}

describe('a cursor', () => {
  let directory;
  before(() => (directory = temporaryDirectory()));
  after(() => rmSync(directory, { recursive: true }));

  it('that did not ask to scroll can until it has read too much, and leaves no named file', async () => {
    const cursor = new Cursor(numbers(20, 4 * 2 ** 20), 'whileSmall', directory);
    assert.deepEqual(await fetched(cursor, 'absolute', 4), [4]);
    assert.deepEqual(await fetched(cursor, 'backward', 2), [3, 2]);
    assert.deepEqual(readdirSync(directory), []);
    assert.deepEqual(await fetched(cursor, 'absolute', 19), [19]);
    await assert.rejects(fetched(cursor, 'backward', 1), { code: '55000' });
    await cursor.close(new Error('closed'));
  });

  it('is run to its end when it is the oldest of many idle ones, and keeps its error for its reader', async () => {
    const idle = new IdleCursors();
    const failure = new Error('at the end');
    const cursors = Array.from({ length: 10 }, () => new Cursor(numbers(3, 16, failure), 'never', directory));
    for (const cursor of cursors) idle.add(cursor);
    await until(() => cursors[1].isComplete, 'the oldest have been read');
    assert.deepEqual(
      cursors.flatMap((cursor, i) => (cursor.isComplete ? i : [])),
      [0, 1],
    );
    assert.deepEqual(await fetched(cursors[0], 'forward', 3), [1, 2, 3]);
    await assert.rejects(fetched(cursors[0], 'forward', 1), failure);
  });
});
