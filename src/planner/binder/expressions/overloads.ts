// Chooses among overloads by the steps of PostgreSQL's manual, chapter "Type Conversion".
import type { Argument, Parameter, Signature } from '../../../catalog/functions/definition.js';
import { castContext } from '../../../catalog/types/casts.js';
import { commonType } from '../../../catalog/types/coercion.js';
import { FLEXIBLE_NUMERIC, type SqlType, type TypeKind } from '../../../catalog/types/type.js';
import type { Expr } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { asNumeric, convert, orText, unify } from './coerce.js';

/** Each category is named by its preferred type. A kind that is not listed is a category of its own. */
const CATEGORIES: Partial<Record<Parameter | TypeKind, TypeKind>> = {
  int2: 'float8',
  int4: 'float8',
  int8: 'float8',
  numeric: 'float8',
  float4: 'float8',
  varchar: 'text',
  bpchar: 'text',
  date: 'timestamptz',
  timestamp: 'timestamptz',
};

export const categoryOf = (kind: Parameter | TypeKind): Parameter | TypeKind => CATEGORIES[kind] ?? kind;

const paramAt = ({ params }: Signature, i: number): Parameter => params[Math.min(i, params.length - 1)];
const typeOfKind = (kind: TypeKind): SqlType => (kind === 'numeric' ? FLEXIBLE_NUMERIC : { kind });

function accepts(candidate: Signature, types: readonly SqlType[]): boolean {
  const { params, variadic } = candidate;
  if (variadic ? types.length < params.length : types.length !== params.length) return false;
  let same: SqlType | undefined;
  return types.every((type, i) => {
    const param = paramAt(candidate, i);
    if (param === 'same') return (same = same ? commonType(same, type) : type) !== undefined;
    return param === 'any' || castContext(type, typeOfKind(param)) === 'implicit';
  });
}

function keepBest<Candidate>(candidates: readonly Candidate[], score: (each: Candidate) => number): Candidate[] {
  const scores = candidates.map(score);
  const best = Math.max(...scores);
  return candidates.filter((_, i) => scores[i] === best);
}

/** An unknown argument leans to text, or else to the one category on offer, and within it to the preferred type. */
function narrowByUnknowns<Fn extends Signature>(candidates: Fn[], types: readonly SqlType[]): Fn[] {
  let kept = candidates;
  for (const [i, type] of types.entries()) {
    if (type.kind !== 'unknown') continue;
    const categories = new Set(candidates.map((each) => categoryOf(paramAt(each, i))));
    if (categories.size > 1 && !categories.has('text')) return candidates;
    const category = categories.has('text') ? 'text' : [...categories][0];
    const hasPreferred = candidates.some((each) => paramAt(each, i) === category);
    kept = kept.filter((each) => (hasPreferred ? paramAt(each, i) : categoryOf(paramAt(each, i))) === category);
  }
  return kept.length > 0 ? kept : candidates;
}

/** The best overloads: none if nothing fits, and several if the call is ambiguous. */
export function bestOverloads<Fn extends Signature>(all: readonly Fn[], types: readonly SqlType[]): Fn[] {
  const count = (test: (param: Parameter, kind: TypeKind) => boolean) => (candidate: Fn) =>
    types.filter(({ kind }, i) => test(paramAt(candidate, i), kind)).length;
  let best = all.filter((candidate) => accepts(candidate, types));
  if (best.length < 2) return best;
  best = keepBest(
    best,
    count((param, kind) => param === kind),
  );
  best = keepBest(
    best,
    count((param, kind) => param === kind || param === categoryOf(kind)),
  );
  best = narrowByUnknowns(best, types);

  const known = types.filter(({ kind }) => kind !== 'unknown');
  if (best.length < 2 || known.length === 0 || known.some(({ kind }) => kind !== known[0].kind)) return best;
  const assumed = types.map(() => known[0]);
  const fitting = best.filter((candidate) => accepts(candidate, assumed));
  return fitting.length === 1 ? fitting : best;
}

/** Casts the arguments to an overload's parameters, and gives its result type. */
export function applyOverload(
  binding: Binding,
  fn: Signature,
  given: readonly Expr[],
): { args: Expr[]; type: SqlType } {
  const alike = given.filter((_, i) => paramAt(fn, i) === 'same');
  const unified = unify(binding, alike, fn.name.toUpperCase());
  const args = given.map((arg, i) => {
    const param = paramAt(fn, i);
    if (param === 'same') return unified.shift() as Expr;
    if (param === 'any') return orText(binding, arg);
    return param === 'numeric' ? asNumeric(binding, arg) : convert(binding, arg, { kind: param });
  });
  const described = args.map((arg): Argument => ({
    type: arg.type,
    ...(arg.kind === 'literal' && { constant: arg.value }),
  }));
  return { args, type: typeof fn.returns === 'function' ? fn.returns(described) : fn.returns };
}
