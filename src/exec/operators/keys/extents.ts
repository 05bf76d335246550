// Gives keys of integer columns one number each, their place. See ../../kernels/core/keys/dense.ts.
import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import type { Vector, VectorType } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';

/** The values that one column of the keys takes. */
export interface Extent {
  readonly width: number;
  readonly least: bigint;
  readonly range: number;
}

export const isStoredAsInteger = ({ type }: VectorType): boolean =>
  storageOf(type) === 'i32' || storageOf(type) === 'i64';

export function extentsOf(
  { arena, core, memory }: Scope,
  types: readonly VectorType[],
  vectors: readonly Vector[],
  rows: number,
): Extent[] {
  const bounds = arena.allocate(16);
  const extents = vectors.map(({ data, validity }, i): Extent => {
    const width = widthOf(types[i].type);
    core.integerBounds(width, data, validity, rows, bounds);
    const least = memory.i64[bounds >> 3];
    return { width, least, range: Math.max(0, Number(memory.i64[(bounds >> 3) + 1] - least)) + 1 };
  });
  arena.free(bounds);
  return extents;
}

export const spanOf = (extents: readonly Extent[]): number =>
  extents.reduce((product, { range }) => product * range, 1);

/** Keys with a NULL, or with a value outside its extent, get the span itself. */
export function placeKeys(
  { core }: Scope,
  extents: readonly Extent[],
  vectors: readonly Vector[],
  rows: number,
  places: number,
): void {
  for (let i = 0, span = 0; i < vectors.length; i++) {
    const { width, least, range } = extents[i];
    const { data, validity } = vectors[i];
    core.placeKeys(width, data, rows, least, range, span, places);
    span = (span || 1) * range;
    if (validity) core.displaceNulls(validity, rows, span, places);
  }
}
