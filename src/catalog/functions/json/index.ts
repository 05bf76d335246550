import type { Family } from '../define.js';
import type { AggregateFunction, TableFunction } from '../definition.js';
import { JSON_AGGREGATES, JSON_BUILDING } from './building.js';
import { JSON_EDITING } from './editing.js';
import { JSON_READING } from './reading.js';
import { JSON_SPLITTERS } from './rows.js';
import { JSON_SEARCHING } from './searching.js';
import { SPARK_JSON } from './spark.js';
import { JSON_TUPLE } from './spark-paths.js';

export const JSON_FAMILIES: readonly Family[] = [JSON_READING, JSON_SEARCHING, JSON_BUILDING, JSON_EDITING, SPARK_JSON];
export const JSON_AGGREGATE_FAMILIES: readonly Family<AggregateFunction>[] = [JSON_AGGREGATES];
export const JSON_TABLE_FUNCTIONS: readonly TableFunction[] = [...JSON_SPLITTERS, JSON_TUPLE];
