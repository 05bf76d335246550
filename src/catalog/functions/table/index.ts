import type { Family } from '../define.js';
import type { TableFunction } from '../definition.js';
import { GENERATORS } from './generators.js';
import { SERIES } from './series.js';
import { SPLITTING } from './splitting.js';

export const SET_RETURNING_FAMILIES: readonly Family<TableFunction>[] = [
  { title: 'Set-returning functions', functions: [...SERIES, ...SPLITTING] },
  { title: "Spark's generators", functions: GENERATORS },
];
