// Puts nested values together from the entries of their leaves.
import { encodeNested } from '../../../../catalog/types/nested/codec.js';
import { arrayOf, entryType, type SqlType, structOf, type StructType } from '../../../../catalog/types/type.js';
import type { Value } from '../../../../catalog/types/value.js';
import { named } from '../../columns/matching.js';
import { ensure } from '../../errors.js';
import type { FlatColumn } from '../metadata/leaf.js';
import { isOnlyNulls } from '../metadata/matching.js';
import type { Shape } from '../metadata/schema.js';
import type { LeafCursor } from './leaf-cursor.js';

export interface Assembler {
  /** Never empty. They all tell the same of the levels above them, so the first is asked. */
  readonly cursors: readonly LeafCursor[];
  readonly next: () => Value;
}

export type OpenLeaf = (column: FlatColumn, type: SqlType) => LeafCursor;

/** `wanted` must be a type that the shape can be read as. */
export function assembler(shape: Shape, wanted: SqlType, open: OpenLeaf): Assembler {
  if (shape.kind === 'leaf') {
    const cursor = open(shape.column, isOnlyNulls(shape) ? shape.type : wanted);
    return { cursors: [cursor], next: isOnlyNulls(shape) ? () => skip([cursor], null) : () => cursor.take() };
  }
  if (shape.kind === 'struct') return structAssembler(shape, wanted as StructType, open);
  if (wanted.kind === 'array') return listAssembler(shape, wanted.element, open);
  if (wanted.kind !== 'map') throw new Error(`a list cannot be read as ${wanted.kind}`);
  const { cursors, next } = listAssembler(shape, entryType(wanted), open);
  const keyList = arrayOf(wanted.key);
  return { cursors, next: () => lastOfEachKey(next() as readonly Value[][] | null, keyList) };
}

/** A NULL or an empty list takes one entry in each leaf below it. */
function skip(cursors: readonly LeafCursor[], value: Value): Value {
  for (const cursor of cursors) cursor.skip();
  return value;
}

function listAssembler(shape: Shape & { kind: 'list' }, elementType: SqlType, open: OpenLeaf): Assembler {
  const { definition, repetition } = shape;
  const { cursors, next: nextItem } = assembler(shape.element, elementType, open);
  const [first] = cursors;
  const next = (): Value => {
    if (first.definition <= definition) return skip(cursors, first.definition < definition ? null : []);
    const items: Value[] = [];
    do items.push(nextItem());
    while (first.repetition === repetition);
    return items;
  };
  return { cursors, next };
}

function structAssembler(shape: Shape & { kind: 'struct' }, wanted: StructType, open: OpenLeaf): Assembler {
  const fields = wanted.fields.map(({ field, type }) => {
    const stored = named(shape.fields, field);
    return stored && assembler(stored.shape, type, open);
  });
  const cursors = fields.flatMap((field) => field?.cursors ?? []);
  if (cursors.length > 0) {
    const next = () =>
      cursors[0].definition < shape.definition ? skip(cursors, null) : fields.map((field) => field?.next() ?? null);
    return { cursors, next };
  }
  // With none of its fields wanted, one is read all the same, to tell where the struct is NULL.
  const { name, shape: any } = shape.fields[0];
  const witness = structAssembler(shape, structOf([{ field: name, type: any.type }]), open);
  return { cursors: witness.cursors, next: () => witness.next() && fields.map(() => null) };
}

/** The format says that the last value of a repeated key counts. */
function lastOfEachKey(entries: readonly Value[][] | null, keyList: SqlType): Value {
  if (!entries) return null;
  const byKey = new Map<Value, Value[]>();
  for (const entry of entries) {
    const key = entry?.[0] ?? null;
    ensure(key !== null, 'a map has a NULL key');
    byKey.set(typeof key === 'object' ? encodeNested([key], keyList).join() : key, entry);
  }
  return byKey.size === entries.length ? entries : [...byKey.values()];
}
