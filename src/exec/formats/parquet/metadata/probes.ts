// What a scan's equalities look for, as a Bloom filter knows it: by the XXH64 of a value as PLAIN stores it.
import { xxhash64 } from 'hyparquet/src/xxhash.js';
import { isText, scaleOf, type SqlType } from '../../../../catalog/types/type.js';
import type { Present } from '../../../../catalog/types/value.js';
import type { Expr } from '../../../../planner/logical/expr.js';
import { changesKind } from '../../columns/matching.js';
import type { WantedColumn } from '../../format.js';
import { Physical } from '../format.js';
import type { Footer } from './footer.js';
import type { FlatColumn } from './leaf.js';
import { matchColumn } from './matching.js';

/** With more, nearly every filter would give a false match. */
const MAX_VALUES = 256;
/** Floats are not among them, since equal ones can differ in their bits. */
const KINDS_OF_INTEGERS = ['int2', 'int4', 'int8', 'numeric', 'date', 'timestamp', 'timestamptz'];

/** A row can pass only if its value has one of the hashes. */
export interface Probe {
  readonly column: FlatColumn;
  readonly hashes: readonly bigint[];
}

export function probesOf(footer: Footer, columns: readonly WantedColumn[], filters: readonly Expr[]): Probe[] {
  return filters.flatMap((filter) => {
    const { subject, values = [] } = equalityOf(filter) ?? {};
    const wanted = subject?.kind === 'column' && columns.find(({ id }) => id === subject.id);
    const column = wanted && values.length <= MAX_VALUES && matchColumn(footer, wanted);
    if (!column || 'shape' in column || !footer.rowGroups.some(({ chunks }) => chunks[column.leaf].bloomOffset))
      return [];
    const stored = values.map((value) => storedBytes(value, column, wanted.type));
    return stored.every((bytes) => bytes !== undefined)
      ? { column, hashes: stored.map((bytes) => xxhash64(bytes)) }
      : [];
  });
}

function equalityOf(filter: Expr): { subject: Expr; values: readonly Present[] } | undefined {
  if (filter.kind === 'in') return { subject: filter.args[0], values: filter.values };
  if (filter.kind !== 'compare' || filter.op !== '=') return undefined;
  const [subject, other] = filter.args[0].kind === 'literal' ? filter.args.toReversed() : filter.args;
  return other.kind === 'literal' && other.value !== null ? { subject, values: [other.value] } : undefined;
}

/** Undefined unless the file has just one way to store the value. */
function storedBytes(value: Present, column: FlatColumn, wanted: SqlType): Uint8Array | undefined {
  const { physical, form, type } = column;
  if (form === 'uuid')
    return wanted.kind === 'uuid' ? Buffer.from((value as string).replaceAll('-', ''), 'hex') : undefined;
  if (form !== 'usual' || changesKind(type, wanted)) return undefined;
  if (type.kind === 'bytea') return value as Uint8Array;
  if (type.kind === 'text')
    return isText(wanted) && wanted.kind !== 'bpchar' ? Buffer.from(value as string) : undefined;
  if (!KINDS_OF_INTEGERS.includes(type.kind) || scaleOf(type) !== scaleOf(wanted)) return undefined;
  if (physical === Physical.int96 || physical === Physical.byteArray) return undefined;
  const bytes = littleEndian(BigInt(value as number | bigint), column.width);
  return physical === Physical.fixedBytes ? bytes?.reverse() : bytes;
}

/** The least integer of a width is left out, as files have two forms of minus infinity. */
function littleEndian(value: bigint, width: number): Uint8Array | undefined {
  if ((value < 0n ? -value : value) >> BigInt(8 * width - 1) > 0n) return undefined;
  return Uint8Array.from({ length: width }, (_, i) => Number(BigInt.asUintN(8, value >> BigInt(8 * i))));
}
