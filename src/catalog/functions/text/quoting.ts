import { quoteName } from '../../identifiers.js';
import { KEYWORDS } from './keywords.js';

/** Those that cannot stand everywhere as a plain name. */
const KEY_WORDS = new Set(KEYWORDS.filter(({ category }) => category !== 'U').map(({ word }) => word));

export const quoteIdentifier = (name: string): string =>
  /^[a-z_][a-z0-9_]*$/.test(name) && !KEY_WORDS.has(name) ? name : quoteName(name);

export const quoteLiteral = (text: string): string =>
  `${text.includes('\\') ? 'E' : ''}'${text.replace(/['\\]/g, '$&$&')}'`;
