import { less } from '../compare.js';
import { assign, variable } from '../scalar.js';
import { isZero } from '../wasm/code.js';
import type { Intrinsic, Intrinsics } from './intrinsic.js';

/** These two pass over NULLs, which is left to their bodies. Of equal values the first wins. */
const extreme =
  (wantsLeast: boolean): Intrinsic =>
  (args, type) =>
  ({ f, deferIf }) => {
    for (const { valid } of args) if (valid) deferIf(isZero(valid));
    const best = variable(f, type, false);
    assign(f, best, args[0]);
    for (const arg of args.slice(1))
      f.if(wantsLeast ? less(f, arg, best) : less(f, best, arg), () => assign(f, best, arg));
    return best.parts;
  };

export const EXTREME_INTRINSICS: Intrinsics = { 'least(same)': extreme(true), 'greatest(same)': extreme(false) };
