import { DATE_INTRINSICS } from './dates.js';
import { EXTREME_INTRINSICS } from './extremes.js';
import { FLOAT_INTRINSICS } from './floats.js';
import { INTEGER_INTRINSICS } from './integers.js';
import type { Intrinsic } from './intrinsic.js';
import { LIKE_INTRINSICS } from './like.js';
import { NUMERIC_INTRINSICS } from './numerics.js';
import { TEXT_INTRINSICS } from './text.js';

export { castIntrinsic } from './casts.js';

export const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map(
  [
    INTEGER_INTRINSICS,
    FLOAT_INTRINSICS,
    NUMERIC_INTRINSICS,
    TEXT_INTRINSICS,
    LIKE_INTRINSICS,
    DATE_INTRINSICS,
    EXTREME_INTRINSICS,
  ].flatMap(Object.entries),
);
