import type { ColumnBounds } from '../../../catalog/table.js';
import { compareValues, type Present } from '../../../catalog/types/value.js';
import { positionOf } from '../../../planner/physical/nodes.js';
import type { RuntimeFilter } from '../../../planner/physical/plan.js';
import { hashKernel } from '../../codegen/key-kernels.js';
import { skipRows, type Vector, type VectorType } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { ascendingKeys, KeyList } from '../../memory/key-list.js';
import { RowStore } from '../../memory/row-store.js';
import { readVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { readBlocks } from '../../shuffle/block-reader.js';
import type { OperatorContext } from '../context.js';
import { DenseSet } from '../dense-set.js';

/** The keys of one side of a join. It may take a value for a member that is none, but never the reverse. */
export interface KeySet {
  readonly isExact: boolean;
  /** The bounds must be of the keys' type; those of any integer type will do for any other. */
  mayOverlap(bounds: ColumnBounds): boolean;
  selector(scope: Scope, type: VectorType): (vector: Vector, rows: number, out: number) => number;
}

const KEYS_PER_BLOOM_WORD = 4;

function exactSet(set: DenseSet): KeySet {
  return {
    isExact: true,
    mayOverlap: ({ min, max }) =>
      min === undefined || max === undefined || set.overlaps(BigInt(min as number), BigInt(max as number)),
    selector: () => (vector, rows, out) => set.select(vector, rows, out),
  };
}

function bloomSet(scope: Scope, temporary: Scope, keys: RowStore): KeySet {
  const { core, memory } = scope;
  const words = 2 ** Math.ceil(Math.log2(1 + keys.rows / KEYS_PER_BLOOM_WORD));
  const bits = scope.arena.allocateZeroed(8 * words);
  const [hash, hashes] = [hashKernel(temporary, keys.types), allocateRowList(temporary)];
  for (const { vectors, rows } of keys.batches()) {
    hash.run(rows, vectors, hashes);
    core.addToBloom(bits, words - 1, hashes, rows);
  }
  const keyList = new KeyList(temporary, keys.types, ascendingKeys([0])).over(keys.vectors);
  const [least, greatest] = ([-1, 1] as const).map((direction) => {
    const row = core.extremeRow(keyList, keys.rows, direction);
    return row < 0 ? null : readVector(memory, skipRows(keys.vectors, keys.types, row)[0], keys.types[0].type, 1)[0];
  });
  const isAtMost = (a: Present | undefined, b: Present | undefined): boolean =>
    a === undefined || b === undefined || compareValues(a, b) <= 0;
  return {
    isExact: false,
    mayOverlap: ({ min, max }) =>
      least !== null && greatest !== null && isAtMost(min, greatest) && isAtMost(least, max),
    selector(user, type) {
      const [hashProbe, probeHashes] = [hashKernel(user, [type]), allocateRowList(user)];
      return (vector, rows, out) => {
        hashProbe.run(rows, [vector], probeHashes);
        return core.selectInBloom(bits, words - 1, probeHashes, rows, out);
      };
    },
  };
}

/** Built once in each slot. */
export function keySetOf(context: OperatorContext, { source, key }: RuntimeFilter): KeySet {
  const { workspace, task } = context;
  const { segments, whole } = context.inputOf(-source.node, 'blocks');
  const position = positionOf(source.output, key);
  const name = `keys ${whole} ${position}`;
  const known = workspace.cache.use<KeySet>(name, context.arena);
  if (known) return known;

  const temporary = context.child();
  const keys = new RowStore(temporary, [key]);
  keys.reserve(source.estimate.rows);
  for (const { vectors, rows } of readBlocks(temporary, segments, source.output))
    keys.append([vectors[position]], rows);
  const scope = workspace.newScope();
  try {
    const dense = DenseSet.of(scope, key, keys.vectors[0], keys.rows);
    const value = dense ? exactSet(dense) : bloomSet(scope, temporary, keys);
    return workspace.cache.add(name, { owner: task.queryKey, arena: scope.arena, value }, context.arena);
  } catch (error) {
    scope.arena.release();
    throw error;
  } finally {
    temporary.arena.release();
  }
}
