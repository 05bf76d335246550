import { BOOLEAN } from '../../../catalog/types/type.js';
import { compareValues, type Present } from '../../../catalog/types/value.js';
import {
  and,
  compare,
  conjuncts,
  disjuncts,
  type Expr,
  FALSE,
  isTrue,
  literal,
  not,
  or,
  TRUE,
} from '../../logical/expr.js';
import { canFail } from '../../logical/properties.js';
import { NEGATED } from '../analysis/comparisons.js';
import { exprKey, uniqueBy } from '../analysis/expr-key.js';

export const isFalse = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === false;

export function simplifyAnd(args: readonly Expr[]): Expr {
  const terms = conjuncts(and(args));
  return terms.some(isFalse) ? FALSE : and(uniqueBy(terms, exprKey));
}

/** The list is sorted and holds each value once. */
export function inList(arg: Expr, listed: readonly Present[]): Expr {
  const values = listed
    .toSorted(compareValues)
    .filter((value, i, all) => i === 0 || compareValues(all[i - 1], value) !== 0);
  return values.length === 1
    ? compare('=', arg, literal(values[0], arg.type))
    : { kind: 'in', type: BOOLEAN, args: [arg], values };
}

function asList(test: Expr): { arg: Expr; values: readonly Present[] } | undefined {
  if (test.kind === 'in') return { arg: test.args[0], values: test.values };
  if (test.kind !== 'compare' || test.op !== '=') return undefined;
  const [arg, constant] = test.args;
  return constant.kind === 'literal' && constant.value !== null ? { arg, values: [constant.value] } : undefined;
}

/** `x = 1 OR x = 2` is `x IN (1, 2)`. */
function gatherLists(terms: readonly Expr[]): Expr[] {
  const groups = new Map<string | number, Expr[]>();
  terms.forEach((term, index) => {
    const list = asList(term);
    const key = list ? exprKey(list.arg) : index;
    if (!groups.get(key)?.push(term)) groups.set(key, [term]);
  });
  return [...groups.values()].map((group) => {
    if (group.length === 1) return group[0];
    const lists = group.flatMap((term) => asList(term) ?? []);
    const values = lists.flatMap((list) => list.values);
    return inList(lists[0].arg, values);
  });
}

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`, which frees join keys. A test that can fail never passes its guards. */
function factorCommon(terms: readonly Expr[]): Expr | undefined {
  const branches = terms.map(conjuncts);
  const keysOfOthers = branches.slice(1).map((tests) => new Set(tests.map(exprKey)));
  const common: Expr[] = [];
  for (const [index, test] of branches[0].entries()) {
    const key = exprKey(test);
    if (keysOfOthers.every((keys) => keys.has(key)) && (common.length === index || !canFail(test))) common.push(test);
  }
  if (common.length === 0) return undefined;
  const commonKeys = new Set(common.map(exprKey));
  const rests = branches.map((tests) => and(tests.filter((test) => !commonKeys.has(exprKey(test)))));
  return simplifyAnd([...common, simplifyOr(rests)]);
}

export function simplifyOr(args: readonly Expr[]): Expr {
  const all = disjuncts(or(args)).filter((term) => !isFalse(term));
  if (all.some(isTrue)) return TRUE;
  const terms = gatherLists(uniqueBy(all, exprKey));
  return (terms.length > 1 ? factorCommon(terms) : undefined) ?? or(terms);
}

/** NOT of a simplified expression, pushed as far in as it goes. */
export function negate(expr: Expr): Expr {
  switch (expr.kind) {
    case 'literal':
      return expr.value === null ? expr : literal(!expr.value, BOOLEAN);
    case 'not':
      return expr.args[0];
    case 'and':
      return simplifyOr(expr.args.map(negate));
    case 'or':
      return simplifyAnd(expr.args.map(negate));
    case 'compare': {
      const op = NEGATED[expr.op];
      return op ? { ...expr, op } : not(expr);
    }
    default:
      return not(expr);
  }
}
