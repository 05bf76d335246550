// An entry holds the keys and the states of one group side by side.
import { widthOf } from '../../../catalog/types/storage.js';
import type { VectorType } from '../../memory/batch.js';
import { loadScalar, type Scalar } from '../expressions/scalar.js';
import { type Code, load } from '../wasm/code.js';
import type { FunctionBuilder } from '../wasm/function-builder.js';

/** Where a value lies in an entry. Its validity is a byte, and has no place when it cannot be NULL. */
export interface Cell extends VectorType {
  readonly offset: number;
  readonly validityOffset: number;
}

export interface EntryLayout {
  readonly keys: readonly Cell[];
  readonly states: readonly Cell[];
  readonly bytes: number;
}

export function layOutEntry(keys: readonly VectorType[], states: readonly VectorType[]): EntryLayout {
  const cells = [...keys, ...states].map(({ type, nullable }) => ({ type, nullable, offset: 0, validityOffset: 0 }));
  let bytes = 0;
  for (const cell of cells.toSorted((a, b) => widthOf(b.type) - widthOf(a.type))) {
    cell.offset = bytes;
    bytes += widthOf(cell.type);
  }
  for (const cell of cells) if (cell.nullable) cell.validityOffset = bytes++;
  return { keys: cells.slice(0, keys.length), states: cells.slice(keys.length), bytes: Math.ceil(bytes / 8) * 8 };
}

export function loadCell(f: FunctionBuilder, { type, nullable, offset, validityOffset }: Cell, entry: Code): Scalar {
  return {
    ...loadScalar(f, type, entry, offset),
    valid: nullable ? f.let(load('u8', entry, validityOffset)) : undefined,
  };
}
