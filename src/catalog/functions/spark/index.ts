import type { Family } from '../define.js';
import { BITS } from './bits.js';
import { SPARK_BYTES } from './bytes.js';
import { CONDITIONALS } from './conditionals.js';
import { SPARK_DATE_ARITHMETIC } from './date-arithmetic.js';
import { SPARK_DATE_MAKING } from './date-making.js';
import { SPARK_DATE_PARTS } from './date-parts.js';
import { DATE_TEXT } from './date-text.js';
import { SPARK_FORMATTING } from './formatting.js';
import { SPARK_GENERAL } from './general.js';
import { NUMBERS } from './numbers.js';
import { SPARK_REGEX } from './regex.js';
import { SPARK_STRINGS } from './strings.js';

export const SPARK_FAMILIES: readonly Family[] = [
  CONDITIONALS,
  NUMBERS,
  BITS,
  SPARK_STRINGS,
  SPARK_REGEX,
  SPARK_FORMATTING,
  SPARK_BYTES,
  SPARK_DATE_PARTS,
  SPARK_DATE_ARITHMETIC,
  SPARK_DATE_MAKING,
  DATE_TEXT,
  SPARK_GENERAL,
];
