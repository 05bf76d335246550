import { less } from '../expressions/compare.js';
import { assign, variable, when } from '../expressions/scalar.js';
import { isZero, or } from '../wasm/code.js';
import type { Intrinsic, Intrinsics } from './intrinsic.js';

/** These two pass over NULLs. Of equal values the first wins. */
const extreme =
  (wantsLeast: boolean): Intrinsic =>
  (args, type) =>
  ({ f, nullIf }) => {
    const best = variable(f, type, args[0].valid !== undefined);
    assign(f, best, args[0]);
    for (const arg of args.slice(1)) {
      const locals = f.liveLocals;
      when(f, arg.valid, () => {
        const isBetter = wantsLeast ? less(f, arg, best) : less(f, best, arg);
        f.if(best.valid ? or(isZero(best.valid), isBetter) : isBetter, () => assign(f, best, arg));
      });
      f.releaseLocals(locals);
    }
    if (best.valid) nullIf(isZero(best.valid));
    return best.parts;
  };

export const EXTREME_INTRINSICS: Intrinsics = { 'least(same)': extreme(true), 'greatest(same)': extreme(false) };
