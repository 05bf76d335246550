import { storageOf } from '../../../catalog/types/storage.js';
import { repeatKernel } from '../../codegen/keys/repeat-kernel.js';
import type { VectorType } from '../../memory/batch.js';
import { allocateRowList, BatchBuffer } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import type { NumberKeys } from './key-table.js';

/** The share of a batch's rows that may be left for the search to have paid. */
const WORTHWHILE_SHARE = 0.6;
/** How long it rests after a search that did not pay. */
const BATCHES_BETWEEN_TRIES = 32;

function repeatFinder(scope: Scope, types: readonly VectorType[], number: NumberKeys) {
  const kernel = repeatKernel(scope, types);
  const classKeys = new BatchBuffer(scope, types).vectors();
  const numbers = allocateRowList(scope);
  return (...[keys, rows, out]: Parameters<NumberKeys>): number => {
    const classes = kernel.run(rows, keys, classKeys, out);
    number(classKeys, classes, numbers);
    scope.core.gather(4, numbers, out, rows, out);
    return classes;
  };
}

/**
 * Gives the numbers that `number` would, but asks it only once for keys that a batch repeats. No text is read to find
 * those: values from one dictionary entry, or from one row of a join's build side, have one address.
 */
export function skippingRepeats(scope: Scope, types: readonly VectorType[], number: NumberKeys): NumberKeys {
  // Other keys are looked up as fast as their repeats could be found.
  if (!types.some(({ type }) => storageOf(type) === 'slice')) return number;
  let numberOnce: ReturnType<typeof repeatFinder> | undefined;
  // A small input is not worth another kernel.
  let rowsToRest = BATCH_ROWS;
  return (keys, rows, out) => {
    if (rowsToRest > 0) {
      rowsToRest -= rows;
      return number(keys, rows, out);
    }
    numberOnce ??= repeatFinder(scope, types, number);
    if (numberOnce(keys, rows, out) > WORTHWHILE_SHARE * rows) rowsToRest = BATCHES_BETWEEN_TRIES * rows;
  };
}
