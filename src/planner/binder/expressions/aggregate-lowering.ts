// Replaces an aggregate by cheaper ones, as its definition says.
import { type Composer, functionId } from '../../../catalog/functions/definition.js';
import {
  aggregateById,
  aggregatesNamed,
  hiddenAggregatesNamed,
  hiddenScalarsNamed,
  scalarsNamed,
} from '../../../catalog/functions/registry.js';
import { and, cast, type Expr, isNull, literal, not } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { isRepeatable, type TypedCall } from './aggregates.js';
import { applyOverload } from './arguments.js';
import { bestOverloads, type Callable } from './overloads.js';

/** Where the calls go: into a grouping, or into a window. */
interface CallTarget {
  readonly inWindow: boolean;
  /** Gives the expression that stands for a call's result. */
  readonly place: (call: TypedCall) => Expr;
}

function overloadFor<Fn extends Callable>(name: string, candidates: readonly Fn[], args: readonly Expr[]): Fn {
  const [fn] = bestOverloads(
    candidates,
    args.map(({ type }) => type),
  );
  if (!fn) throw new Error(`a lowering calls ${name} with arguments that it does not take`);
  return fn;
}

function composerFor(binding: Binding, { filter }: TypedCall, { inWindow, place }: CallTarget): Composer<Expr> {
  return {
    inWindow,
    aggregate(name, args, { where, distinct = false } = {}) {
      const fn = overloadFor(name, [...aggregatesNamed(name), ...hiddenAggregatesNamed(name)], args);
      const conditions = [filter, where].filter((condition) => condition !== undefined);
      const rows = { orderBy: [], distinct, ...(conditions.length > 0 && { filter: and(conditions) }) };
      return place({ name, fn: functionId(fn), ...applyOverload(binding, fn, args), ...rows });
    },
    call(name, args, type) {
      const fn = overloadFor(name, [...scalarsNamed(name), ...hiddenScalarsNamed(name)], args);
      return { kind: 'call', fn: functionId(fn), ...applyOverload(binding, fn, args), ...(type && { type }) };
    },
    cast,
    constant: literal,
    isPresent: (term) => not(isNull(term)),
  };
}

/** A lowering may repeat an argument, and sees neither DISTINCT nor ORDER BY. */
export function lowerAggregate(binding: Binding, call: TypedCall, target: CallTarget): Expr {
  const { lowering } = aggregateById(call.fn);
  if (!lowering || call.distinct || call.orderBy.length > 0 || !isRepeatable(call)) return target.place(call);
  return lowering(composerFor(binding, call, target), call.args, call.type) ?? target.place(call);
}
