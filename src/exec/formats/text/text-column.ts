import { SqlError } from '../../../catalog/errors.js';
import type { Vector } from '../../memory/batch.js';
import type { Memory } from '../../memory/memory.js';

/** `row` is the batch's. If this returns, the value is NULL. */
export type FaultHandler = (row: number, error: SqlError) => void;

/** Converts one column of a batch of split rows. */
export interface TextColumn {
  /** No value can be at fault. */
  readonly takesAnything?: boolean;
  /** The vector lasts until the next call. */
  read(selection: number, count: number, onFault: FaultHandler): Vector;
}

/** For a NOT NULL column: each selected row that is not valid is at fault. */
export function refuseNulls(
  { bytes, i32 }: Memory,
  validity: number,
  selection: number,
  count: number,
  onFault: FaultHandler,
): void {
  const error = new SqlError('23502', 'null value violates not-null constraint');
  for (let i = 0; i < count; i++) if (!bytes[validity + i]) onFault(i32[(selection >> 2) + i], error);
}
