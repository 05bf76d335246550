// Column readers over JavaScript values, for constants and for formats that have no kernel.
import { SqlError } from '../../catalog/errors.js';
import { widthOf } from '../../catalog/types/storage.js';
import type { SqlType } from '../../catalog/types/type.js';
import type { Value } from '../../catalog/types/value.js';
import type { Vector } from '../memory/batch.js';
import { ALL_NULL } from '../memory/batch-buffer.js';
import type { Arena } from '../memory/arena.js';
import { bumpAllocator } from '../memory/bump-allocator.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { writeVector } from '../memory/values.js';
import type { Scope } from '../memory/workspace.js';
import type { Piece, ReadRequest, WantedColumn } from './format.js';
import type { ColumnReader } from './reader.js';

export function constantReader(arena: Arena, type: SqlType, value: Value): ColumnReader {
  const { memory } = arena;
  let vector = ALL_NULL;
  if (value !== null) {
    const one = writeVector(memory, [value], { type, nullable: false }, (bytes) => arena.allocate(bytes));
    const bytes = BATCH_ROWS * widthOf(type);
    vector = { data: arena.allocate(bytes), validity: 0 };
    memory.bytes.fill(
      Buffer.from(memory.bytes.subarray(one.data, one.data + widthOf(type))),
      vector.data,
      vector.data + bytes,
    );
  }
  return { advance() {}, read: () => vector, dictionaryWindow: () => undefined };
}

function valuesReader(arena: Arena, column: WantedColumn, values: readonly Value[]): ColumnReader {
  const { memory } = arena;
  let [first, end] = [0, 0];
  return {
    advance: (rows) => void ([first, end] = [end, end + rows]),
    read(selection, count): Vector {
      const chosen =
        count === end - first
          ? values.slice(first, end)
          : Array.from({ length: count }, (_, i) => values[first + memory.i32[(selection >> 2) + i]]);
      arena.release();
      return writeVector(memory, chosen, column, bumpAllocator(arena));
    },
    dictionaryWindow: () => undefined,
  };
}

/** Gives a function that makes a piece from one list for each wanted column, of any one length. */
export function valuePieces(
  scope: Scope,
  { columns, file }: Pick<ReadRequest, 'columns' | 'file'>,
): (values: readonly (readonly Value[])[], rows: number) => Piece {
  const arenas = columns.map(() => scope.arena.child());
  return (values, rows) => ({
    rows,
    columns: columns.map((column, i) => {
      if (column.nullable || !values[i].includes(null)) return valuesReader(arenas[i], column, values[i]);
      throw new SqlError('23502', `column "${column.name}" is declared NOT NULL, but has a NULL in "${file.path}"`);
    }),
  });
}
