import type { Family } from '../define.js';
import type { AggregateFunction } from '../definition.js';
import { SPREAD_FROM_SUMS } from './exact-spread.js';
import { PERCENTILES } from './percentiles.js';
import { PICKS } from './picks.js';
import { SPARK_AGGREGATES } from './spark.js';

export const SUMMARY_FAMILIES: readonly Family<AggregateFunction>[] = [PERCENTILES, SPARK_AGGREGATES, PICKS];
export const SUMMARY_SCALAR_FAMILIES: readonly Family[] = [SPREAD_FROM_SUMS];
