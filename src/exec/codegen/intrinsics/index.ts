import { BUCKET_INTRINSICS } from './buckets.js';
import { COMPOSING_INTRINSICS } from './compose.js';
import { DATE_ARITHMETIC_INTRINSICS } from './date-arithmetic.js';
import { DATE_FIELD_INTRINSICS } from './date-fields.js';
import { DATE_TEXT_INTRINSICS } from './date-text.js';
import { ELEMENT_INTRINSICS } from './elements.js';
import { ESTIMATED_INTRINSICS } from './estimates.js';
import { EXTREME_INTRINSICS } from './extremes.js';
import { FLOAT_INTRINSICS } from './floats.js';
import { INTEGER_INTRINSICS } from './integers.js';
import type { Intrinsic, Intrinsics } from './intrinsic.js';
import { JSON_INTRINSICS } from './json.js';
import { CASE_INTRINSICS } from './letter-case.js';
import { LIKE_INTRINSICS } from './like.js';
import { MD5_INTRINSICS } from './md5.js';
import { MOMENT_INTRINSICS } from './moments.js';
import { NUMERIC_INTRINSICS } from './numerics.js';
import { REGEX_INTRINSICS } from './regex.js';
import { SPLITTING_INTRINSICS } from './text-arrays.js';
import { TEXT_INTRINSICS } from './text.js';

export { castIntrinsic } from './casts.js';

const COSTLY_TEXT_INTRINSICS: Intrinsics = { ...REGEX_INTRINSICS, ...SPLITTING_INTRINSICS, ...MD5_INTRINSICS };

/** Each takes about as long as ten of the others, or leaves many rows to its body. */
const COSTLY_INTRINSICS: Intrinsics = { ...COSTLY_TEXT_INTRINSICS, ...DATE_TEXT_INTRINSICS, ...ESTIMATED_INTRINSICS };

export const TEXT_FUNCTIONS: Intrinsics = {
  ...TEXT_INTRINSICS,
  ...COMPOSING_INTRINSICS,
  ...CASE_INTRINSICS,
  ...LIKE_INTRINSICS,
  ...ELEMENT_INTRINSICS,
  ...COSTLY_TEXT_INTRINSICS,
};

export const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map(
  [
    INTEGER_INTRINSICS,
    FLOAT_INTRINSICS,
    NUMERIC_INTRINSICS,
    TEXT_FUNCTIONS,
    DATE_FIELD_INTRINSICS,
    DATE_ARITHMETIC_INTRINSICS,
    EXTREME_INTRINSICS,
    ESTIMATED_INTRINSICS,
    DATE_TEXT_INTRINSICS,
    JSON_INTRINSICS,
    MOMENT_INTRINSICS,
    BUCKET_INTRINSICS,
  ].flatMap(Object.entries),
);

export const isCostlyFunction = (id: string): boolean => id in COSTLY_INTRINSICS || !INTRINSICS.has(id);
