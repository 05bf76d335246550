import type { Family } from '../define.js';
import type { AggregateFunction } from '../definition.js';

export const SUMMARY_FAMILIES: readonly Family<AggregateFunction>[] = [];
