import type { ColumnBounds } from '../../../catalog/tables/table.js';
import { compareValues, type Present } from '../../../catalog/types/value.js';
import { positionOf } from '../../../planner/physical/nodes.js';
import type { RuntimeFilter } from '../../../planner/physical/plan.js';
import { skipRows, type Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { hashKeys } from '../../memory/key-hash.js';
import { ascendingKeys, KeyList } from '../../memory/key-list.js';
import { RowStore } from '../../memory/row-store.js';
import { readVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { readBlocks } from '../../shuffle/block-reader.js';
import type { OperatorContext } from '../context.js';
import { DenseSet } from '../keys/dense-set.js';
import { joinedKeys } from '../join/broadcast.js';

/** The keys of one side of a join. It may take a value for a member that is none, but never the reverse. */
export interface KeySet {
  /** Present when it takes no value for a member that is none. */
  readonly exact?: DenseSet;
  /** The bounds must be of the keys' type; those of any integer type will do for any other. */
  mayOverlap(bounds: ColumnBounds): boolean;
  /** Lists the rows that may be members at `out`, which needs room for them all, and returns their number. */
  select(vectors: readonly Vector[], rows: number, out: number): number;
}

type Span = [least: Present, greatest: Present];

const KEYS_PER_BLOOM_WORD = 4;
/** So many stay in the processor's nearest cache. Few keys get a word each, and let almost no other value through. */
const FREE_BLOOM_WORDS = 2048;
const MAX_LISTED_KEYS = 1024;

function exactSet(set: DenseSet): KeySet {
  return {
    exact: set,
    mayOverlap: ({ min, max }) =>
      min === undefined || max === undefined || set.overlaps(BigInt(min as number), BigInt(max as number)),
    select: (vectors, rows, out) => set.select(vectors, rows, out),
  };
}

/** Ascending ranges that hold every key: the keys themselves while they are few, or else one range. */
function spansOf(scope: Scope, keys: RowStore): Span[] {
  const valuesFrom = (row: number, count: number) =>
    readVector(scope.memory, skipRows(keys.vectors, keys.types, row)[0], keys.types[0].type, count);
  if (keys.rows <= MAX_LISTED_KEYS) {
    const values = valuesFrom(0, keys.rows).filter((value) => value !== null);
    return values.sort(compareValues).map((value) => [value, value]);
  }
  const keyList = new KeyList(scope, keys.types, ascendingKeys([0])).over(keys.vectors);
  const ends = ([-1, 1] as const).map((direction) => scope.core.extremeRow(keyList, keys.rows, direction));
  return ends[0] < 0 ? [] : [ends.map((row) => valuesFrom(row, 1)[0]) as Span];
}

function meetsAny(spans: readonly Span[], { min, max }: ColumnBounds): boolean {
  let first = 0;
  for (let end = spans.length; min !== undefined && first < end;) {
    const middle = (first + end) >>> 1;
    if (compareValues(spans[middle][1], min) < 0) first = middle + 1;
    else end = middle;
  }
  return first < spans.length && (max === undefined || compareValues(spans[first][0], max) <= 0);
}

function bloomSet(scope: Scope, temporary: Scope, keys: RowStore): KeySet {
  const { core } = scope;
  const { types } = keys;
  const wanted = Math.max(keys.rows / KEYS_PER_BLOOM_WORD, Math.min(keys.rows, FREE_BLOOM_WORDS));
  const words = 2 ** Math.ceil(Math.log2(Math.max(1, wanted)));
  const bits = scope.arena.allocateZeroed(8 * words);
  const hashes = allocateRowList(temporary);
  for (const { vectors, rows } of keys.batches()) {
    hashKeys(temporary, types, vectors, rows, hashes);
    core.addToBloom(bits, words - 1, hashes, rows);
  }
  const spans = spansOf(temporary, keys);
  return {
    mayOverlap: (bounds) => meetsAny(spans, bounds),
    select(vectors, rows, out) {
      hashKeys(scope, types, vectors, rows, out);
      return core.selectInBloom(bits, words - 1, out, rows, out);
    },
  };
}

/** Built once in each slot, unless a join there has a set of the same keys. */
export function keySetOf(context: OperatorContext, { source, key }: RuntimeFilter): KeySet {
  const { workspace, task } = context;
  const { segments, whole } = context.inputOf(-source.node, 'blocks');
  const position = positionOf(source.output, key);
  const joined = joinedKeys(context, whole as string, source.output, position);
  if (joined) return exactSet(joined);
  return workspace.keep(`keys ${whole} ${position}`, task.queryKey, context, (home, temporary) => {
    const keys = new RowStore(temporary, [key]);
    keys.reserve(source.estimate.rows);
    for (const { vectors, rows } of readBlocks(temporary, segments, source.output))
      keys.append([vectors[position]], rows);
    const dense = DenseSet.of(home, [key], keys.vectors, keys.rows);
    return dense ? exactSet(dense) : bloomSet(home, temporary, keys);
  });
}
