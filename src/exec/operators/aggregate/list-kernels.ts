// The aggregates of held values that a kernel finishes, in place of their bodies.
import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import { isNested, type SqlType } from '../../../catalog/types/type.js';
import { STORAGE_CODES } from '../../kernels/core.js';
import type { Vector } from '../../memory/batch.js';
import type { TextHeap } from '../../memory/text-heap.js';
import type { Scope } from '../../memory/workspace.js';
import type { Stretches } from './held-groups.js';

export interface ListKernel {
  /** It needs the rows in the order of the first argument, which is ascending unless the call has it descend. */
  readonly sortsValues?: true;
  /** Fills `out` with a value for each group, of which one at least has rows. */
  run(scope: Scope, args: readonly Vector[], stretches: Stretches, heap: TextHeap, out: number): void;
}

const joined = (): ListKernel => ({
  run: ({ core }, [texts, separators], { list, starts, groups }, heap, out) =>
    core.joinTexts(heap.address, texts.data, separators?.data ?? 0, list, starts, groups, out),
});

const listed = (type: SqlType): ListKernel | undefined =>
  type.kind === 'interval'
    ? undefined
    : {
        run({ core }, [{ data, validity }], { list, starts, groups }, heap, out) {
          const storage = STORAGE_CODES[storageOf(type)];
          core.encodeLists(heap.address, storage, isNested(type) ? 1 : 0, data, validity, list, starts, groups, out);
        },
      };

const commonest = (type: SqlType): ListKernel => ({
  sortsValues: true,
  run({ core }, [{ data }], { keys, list, starts, groups }, heap, out) {
    const rows = heap.allocate(4 * groups);
    core.pickCommonest(keys, list, starts, groups, rows);
    core.gather(widthOf(type), data, rows, groups, out);
  },
});

/** By function id. Each takes the type of the first argument. */
export const LIST_KERNELS: Partial<Record<string, (type: SqlType) => ListKernel | undefined>> = {
  ...Object.fromEntries(
    ['string_agg', 'listagg'].flatMap((name) =>
      ['text', 'text,text', 'bytea', 'bytea,bytea'].map((params) => [`${name}(${params})`, joined]),
    ),
  ),
  'array_agg(any)': listed,
  'collect_list(any)': listed,
  'mode(any)': commonest,
};
