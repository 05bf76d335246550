import { INT8, isInteger } from '../../../catalog/types/type.js';
import { type Expr, literal, newColumn, ref } from '../../logical/expr.js';
import type { AggregateCall } from '../../logical/plan.js';
import { isHarmless } from '../../logical/properties.js';
import { type ColumnIds, usesOnly } from '../../logical/scope.js';
import { methodOf } from '../analysis/accumulators.js';
import { callKey } from '../analysis/expr-key.js';
import { isNullWith } from '../analysis/nullability.js';
import { coalesce, nullOf } from '../build.js';
import { mergeOf } from './partial.js';

/** The rows that are to be grouped early. */
export interface EarlyRows {
  readonly ids: ColumnIds;
  /** An outer join may put NULLs in their place. */
  readonly isPadded: boolean;
  /** A join may drop some of them. */
  readonly mayBeDropped: boolean;
  /** FILTERs and the conditions of CASEs are tested on the groups, even those that the rows alone could answer. */
  readonly defersConditions?: boolean;
}

/** Calls as two levels: partial ones over the early rows, and those that merge their results. */
export interface SplitCalls {
  readonly partials: AggregateCall[];
  readonly merges: AggregateCall[];
  /** The original calls' columns, over the merges. */
  readonly values: Map<number, Expr>;
}

/** It takes 10^12 such values to overflow a sum. */
const MAX_SAFE_PRECISION = 26;

/** A partial sum takes in the rows that a condition or a join rejects later, and must not overflow on them. */
function toleratesMoreRows(call: AggregateCall): boolean {
  if (methodOf(call) !== 'sum') return true;
  const { type } = call.args[0];
  return isInteger(type) || (type.kind === 'numeric' && type.precision <= MAX_SAFE_PRECISION);
}

class CallSplitter {
  readonly partials = new Map<string, AggregateCall>();

  constructor(private readonly rows: EarlyRows) {}

  split(call: AggregateCall): ReturnType<typeof mergeOf> | undefined {
    const arg = call.args.at(0);
    const { ids, isPadded, mayBeDropped, defersConditions } = this.rows;
    const method = methodOf(call);
    // How often a row is repeated does not matter to these.
    if (arg && (method === 'min' || method === 'max') && !usesOnly(arg, ids))
      return { merge: call, value: ref(call.column) };

    const choice = arg?.kind === 'case' && (defersConditions || !this.canCompute(arg)) ? arg : undefined;
    // A CASE's conditions may fail on a group that the FILTER rejects, so the two stay together.
    const deferred = call.filter && (choice || defersConditions || isPadded || !this.canCompute(call.filter));
    if ((deferred || choice || mayBeDropped) && !toleratesMoreRows(call)) return undefined;
    const early = { ...call, filter: deferred ? undefined : call.filter };
    const partial = choice ? this.partialOfEachResult(early, choice.args) : this.partialOf(early);
    if (!partial) return undefined;
    const { merge, value } = mergeOf(call, partial);
    return { merge: deferred ? { ...merge, filter: call.filter } : merge, value };
  }

  private canCompute(expr: Expr): boolean {
    return usesOnly(expr, this.rows.ids) && isHarmless(expr);
  }

  private partialOf(call: AggregateCall): Expr | undefined {
    const { ids, isPadded } = this.rows;
    const { args, column } = call;
    if (!args.every((arg) => this.canCompute(arg) && (!isPadded || isNullWith(arg, ids)))) return undefined;
    const key = callKey(call);
    const partial = this.partials.get(key) ?? { ...call, column: newColumn(column.name, column.type) };
    this.partials.set(key, partial);
    const result = ref(partial.column);
    return isPadded && methodOf(call) === 'countRows' ? coalesce(result, literal(1n, INT8)) : result;
  }

  /** Within an early group, `sum(CASE WHEN c THEN x END)` is `CASE WHEN c THEN sum(x) END`. */
  private partialOfEachResult(call: AggregateCall, branches: readonly Expr[]): Expr | undefined {
    const { type } = call.column;
    const args = branches.flatMap((branch, i) => {
      if (i % 2 === 0 && i < branches.length - 1) return branch;
      if (branch.kind === 'literal' && branch.value === null) return nullOf(type);
      return this.partialOf({ ...call, args: [branch] }) ?? [];
    });
    return args.length === branches.length ? { kind: 'case', type, args } : undefined;
  }
}

/** Takes mergeable calls. The columns that the merges still read of the early rows must be among the early keys. */
export function splitCalls(calls: readonly AggregateCall[], rows: EarlyRows): SplitCalls | undefined {
  const splitter = new CallSplitter(rows);
  const merges: AggregateCall[] = [];
  const values = new Map<number, Expr>();
  for (const call of calls) {
    const split = splitter.split(call);
    if (!split) return undefined;
    merges.push(split.merge);
    values.set(call.column.id, split.value);
  }
  return { partials: [...splitter.partials.values()], merges, values };
}
