// How names are limited, folded and quoted.
import { backticked } from './dialect.js';

export const MAX_NAME_BYTES = 63;

/** PostgreSQL folds only ASCII letters. */
export const foldName = (bare: string): string =>
  /[\u0080-\uffff]/.test(bare) ? bare.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : bare.toLowerCase();

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A field's name as it is written in `struct<...>`. */
export const quoteField = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : backticked(name));
