// Accumulates over frames whose ends never move back, in constant time per row and with no subtraction.
// The rows from `middle` to `reached` are in one state, the front. For each row before `middle` there is a state of
// the rows from it up to `middle`. Those are built afresh whenever the frame's start passes `middle`.
import type { Accumulator } from '../../../catalog/functions/definition.js';
import type { VectorType } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';
import { type EntryLayout, loadCell } from '../keys/entry-layout.js';
import type { KernelBuilder } from '../kernel-builder.js';
import { type CallContext, Kernel } from '../kernel.js';
import { storeScalar } from '../expressions/scalar.js';
import { update } from './states.js';
import { add, type Code, ge, gt, isZero, load, lt, mul, shl, sub } from '../wasm/code.js';

/** Between calls, `middle` and `reached` lie at the start of the cursor, and the front after them. */
export const FRONT_OFFSET = 8;

/**
 * Arguments: the values, the frames' starts and ends, the cursor, room for a state per row of the widest frame, and the
 * entries that get the results. With `adds`, results are combined with what those entries hold.
 */
export function slideKernel(
  scope: Scope & CallContext,
  accumulator: Accumulator,
  input: VectorType,
  layout: EntryLayout,
  adds: boolean,
): Kernel {
  const [cell] = layout.states;
  const build = (k: KernelBuilder): void => {
    const { f } = k;
    const [values] = k.vectors([input]);
    const [starts, ends, cursor, suffixes, results] = Array.from({ length: 5 }, () => k.argument());
    const [middle, reached] = [f.let(load('i32', cursor)), f.let(load('i32', cursor, 4))];
    const front = f.let(add(cursor, FRONT_OFFSET));
    const suffixFrom = (row: Code): Code => f.let(add(suffixes, mul(sub(sub(middle, row), 1), layout.bytes)));
    const take = (row: Code, entry: Code): void => update(k, accumulator, k.read(values, row), cell, entry);
    const merge = (source: Code, entry: Code): void =>
      update(k, accumulator === 'count' ? 'sumCounts' : accumulator, loadCell(f, cell, source), cell, entry);
    const clear = (entry: Code): void => {
      for (let offset = 0; offset < layout.bytes; offset += 8) f.store('i64', entry, offset, 0);
    };
    const copy = (source: Code, entry: Code): void => {
      const state = loadCell(f, cell, source);
      storeScalar(f, state, entry, cell.offset);
      if (state.valid) f.store('u8', entry, cell.validityOffset, state.valid);
    };

    f.repeat(k.rows, (row) => {
      const [start, end] = [starts, ends].map((bounds) => f.let(load('i32', add(bounds, shl(row, 2)))));
      f.if(gt(start, middle), () => {
        f.if(ge(start, reached), () => f.set(reached, start));
        f.set(middle, reached);
        clear(front);
        f.repeat(f.let(sub(middle, start)), (back) => {
          const taken = f.let(sub(sub(middle, back), 1));
          const entry = suffixFrom(taken);
          f.if(
            isZero(back),
            () => clear(entry),
            () => copy(f.let(sub(entry, layout.bytes)), entry),
          );
          take(taken, entry);
        });
      });
      f.repeat(f.let(sub(end, reached)), (step) => take(f.let(add(reached, step)), front));
      f.set(reached, end);
      const result = f.let(add(results, mul(row, layout.bytes)));
      (adds ? merge : copy)(front, result);
      f.if(lt(start, middle), () => merge(suffixFrom(start), result));
    });
    f.store('i32', cursor, 0, middle);
    f.store('i32', cursor, 4, reached);
  };
  return new Kernel(scope, ['slide', accumulator, input, layout, adds], build, scope);
}
