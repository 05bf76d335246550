import { fileURLToPath } from 'node:url';
import { arrow } from '../../dist/exec/formats/arrow/index.js';
import { BATCH_ROWS } from '../../dist/exec/memory/layout.js';
import { readVector } from '../../dist/exec/memory/values.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { identify } from '../../dist/exec/storage/index.js';

export const environment = { timeZone: 'UTC' };

/** generate.py, beside them, writes these with pyarrow. */
export const fixture = (name) => fileURLToPath(new URL(`files/${name}`, import.meta.url));

/** The values of each column, read as a scan would. */
export function readColumns(memory, path, options = {}) {
  const identity = identify(path);
  const { columns } = arrow.infer([identity], options);
  const { rowGroups, detail } = arrow.describe(identity, columns, options);
  const wanted = columns.map((column) => ({ ...column, nullable: true }));
  const values = columns.map(() => []);
  const arena = new Arena(memory);
  try {
    const reader = arrow.open({ arena }, { file: { ...identity, detail }, columns: wanted, checkCancelled() {} });
    for (const piece of lazily(rowGroups, (group, index) => reader.pieces(index, group.detail))) {
      for (let first = 0; first < piece.rows; first += BATCH_ROWS) {
        const rows = Math.min(BATCH_ROWS, piece.rows - first);
        piece.columns.forEach((column, place) => {
          column.advance(rows);
          values[place].push(...readVector(memory, column.read(0, rows), columns[place].type, rows));
        });
      }
    }
    reader.close();
  } finally {
    arena.release();
  }
  return values;
}

function* lazily(items, expand) {
  for (const [index, item] of items.entries()) yield* expand(item, index);
}
