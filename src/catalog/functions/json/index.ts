import type { Family } from '../define.js';
import type { AggregateFunction, TableFunction } from '../definition.js';

export const JSON_FAMILIES: readonly Family[] = [];
export const JSON_AGGREGATE_FAMILIES: readonly Family<AggregateFunction>[] = [];
export const JSON_TABLE_FUNCTIONS: readonly TableFunction[] = [];
