// The aggregates that both dialects have, in Spark's meaning.
import type { FuncCall } from 'libpg-query';
import { FLOAT8, INT8, isInteger, type SqlType } from '../../../catalog/types/type.js';
import type { Expr } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { TypedCall } from '../expressions/aggregates.js';
import { convert } from '../expressions/coerce.js';
import { isPlainNumber } from './casts.js';

const SYNONYMS = new Map(Object.entries({ array_agg: 'collect_list', any_value: 'first' }));
const MEANS = new Set(['avg', 'mean', 'try_avg']);
const SPREADS = new Set(['std', 'stddev', 'stddev_samp', 'stddev_pop', 'variance', 'var_samp', 'var_pop']);

function worksInFloats(name: string, type: SqlType): boolean {
  if (SPREADS.has(name) || name === 'percentile_disc') return isPlainNumber(type);
  return MEANS.has(name) ? isInteger(type) : name === 'sum' && type.kind === 'float4';
}

/** The aggregate to run, and its arguments. */
export function sparkAggregate(node: FuncCall, name: string, args: Expr[], binding: Binding): [string, Expr[]] {
  // Integers that differ may be one float.
  const isWidened =
    args.length === 1 && worksInFloats(name, args[0].type) && !node.agg_within_group && !node.agg_distinct;
  return [SYNONYMS.get(name) ?? name, isWidened ? [convert(binding, args[0], FLOAT8)] : args];
}

/** Undefined where it is the aggregate's own. */
export function sparkAggregateType({ name, args: [first], type }: TypedCall): SqlType | undefined {
  if (!first || !isPlainNumber(type)) return undefined;
  return worksInFloats(name, first.type) ? FLOAT8 : name === 'sum' && isInteger(first.type) ? INT8 : undefined;
}
