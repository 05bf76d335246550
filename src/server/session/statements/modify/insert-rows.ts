import { sizeOfValue } from '../../../../catalog/tables/held-rows.js';
import type { Parts } from '../../../../catalog/changes/row-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { StatementContext } from '../action.js';
import { valuesPlan } from '../plan-parts.js';
import { writeFiles, writerFor } from '../write.js';
import { flushIfDue } from './flush.js';
import { storeRows } from './holding.js';
import { Staging } from './staging.js';
import { changeRows } from './target.js';

/** What the driver gathers before it sets rows aside. */
const PIECE_ROWS = 16_384;
const PIECE_BYTES = 4 * 2 ** 20;

/** Adds whole rows, in the table's types, and gives their number. */
export async function insertRows(
  table: ManagedTable,
  chunks: AsyncIterable<Value[][]>,
  context: StatementContext,
  signal: AbortSignal,
): Promise<number> {
  const writer = writerFor(context, signal);
  const staging = new Staging(table, valuesPlan(table.columns, []), writer);
  let piece: Value[][] = [];
  let bytes = 0;
  let rows = 0;
  try {
    for await (const chunk of chunks) {
      for (const row of chunk) {
        rows++;
        bytes += sizeOfValue(row);
        if (piece.push(row) < PIECE_ROWS && bytes < PIECE_BYTES) continue;
        await staging.add(valuesPlan(table.columns, piece));
        [piece, bytes] = [[], 0];
      }
    }
    let added: Parts;
    if (rows === piece.length) added = await storeRows(piece, table, context, signal);
    else {
      if (piece.length > 0) await staging.add(valuesPlan(table.columns, piece));
      added = { files: await writeFiles(table, staging.scan(), writer), batches: [] };
    }
    changeRows(table, { operation: 'INSERT', added, rows }, context);
  } finally {
    staging.close();
  }
  await flushIfDue(table, context, signal);
  return rows;
}
