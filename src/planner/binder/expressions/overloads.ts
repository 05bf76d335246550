// Chooses among overloads by the steps of PostgreSQL's manual, chapter "Type Conversion".
import type { Parameter, Signature } from '../../../catalog/functions/definition.js';
import { castContext } from '../../../catalog/types/casts.js';
import { typeFromTag } from '../../../catalog/types/names.js';
import { isNested, type SqlType, type TypeKind, UNKNOWN } from '../../../catalog/types/type.js';
import type { Expr } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { adopt, attempt, isUnknown } from './coerce.js';
import { elementTypeOf, matchTypes } from '../../../catalog/functions/collections/untyped.js';

/** What choosing and casting need to know of a scalar, aggregate or table function. */
export type Callable = Pick<Signature, 'name' | 'params' | 'variadic' | 'argumentTypes' | 'lastResort' | 'readsBounds'>;

/** Each category is named by its preferred type. A kind that is not listed is a category of its own. */
const CATEGORIES: Partial<Record<Parameter | TypeKind, Parameter>> = {
  int2: 'float8',
  int4: 'float8',
  int8: 'float8',
  numeric: 'float8',
  float4: 'float8',
  varchar: 'text',
  bpchar: 'text',
  name: 'text',
  '"char"': 'text',
  pg_node_tree: 'text',
  date: 'timestamptz',
  timestamp: 'timestamptz',
};

const categoryOf = (kind: Parameter | TypeKind): Parameter | TypeKind => CATEGORIES[kind] ?? kind;

/** The parameter that takes the type as it is. */
export const tagOf = ({ kind, alias }: SqlType): Parameter | TypeKind => (kind === 'array' ? kind : (alias ?? kind));

export const paramAt = ({ params }: Callable, i: number): Parameter => params[Math.min(i, params.length - 1)];
export const kindWanted = (param: Parameter): Parameter => (param === 'sameArray' ? 'array' : param);
export const isNestedKind = (kind: Parameter) => kind === 'array' || kind === 'struct' || kind === 'map';

export const isPlainParameter = (param: Parameter): boolean =>
  !isNestedKind(kindWanted(param)) && param !== 'any' && param !== 'same' && param !== 'lambda';
export const typeOfKind = (plain: Parameter): SqlType => typeFromTag(plain) as SqlType;

function accepts(candidate: Callable, types: readonly SqlType[]): boolean {
  const { params, variadic } = candidate;
  if (variadic ? types.length < params.length : types.length !== params.length) return false;
  let same: SqlType | undefined = UNKNOWN;
  const isAlike = (type: SqlType): boolean => (same &&= matchTypes(same, type)) !== undefined;
  return types.every((type, i) => {
    const param = paramAt(candidate, i);
    if (param === 'lambda') return false;
    if (param === 'any' || type.kind === 'unknown') return true;
    if (param === 'same') return isAlike(type);
    if (param === 'sameArray') return type.kind === 'array' && isAlike(elementTypeOf(type));
    if (isNestedKind(param)) return type.kind === param;
    return castContext(type, typeOfKind(param)) === 'implicit';
  });
}

function keepBest<Candidate>(candidates: readonly Candidate[], score: (each: Candidate) => number): Candidate[] {
  const scores = candidates.map(score);
  const best = Math.max(...scores);
  return candidates.filter((_, i) => scores[i] === best);
}

/** An unknown argument leans to text, or else to the one category on offer, and within it to the preferred type. */
function narrowByUnknowns<Fn extends Callable>(candidates: Fn[], types: readonly SqlType[]): Fn[] {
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

/** An operator has dozens of overloads, and meets the same few types in every query. */
const choices = new WeakMap<readonly Callable[], Map<string, readonly Callable[]>>();
const MAX_CHOICES = 256;
const MAX_REMEMBERED_ARGUMENTS = 4;

/** The best overloads: none if nothing fits, and several if the call is ambiguous. */
export function bestOverloads<Fn extends Callable>(all: readonly Fn[], types: readonly SqlType[]): readonly Fn[] {
  if (types.length > MAX_REMEMBERED_ARGUMENTS || types.some(isNested)) return weigh(all, types);
  if (all.length === 0) return all;
  const known = choices.get(all) ?? new Map<string, readonly Callable[]>();
  if (known.size >= MAX_CHOICES) known.clear();
  // Lengths, digits and scales play no part in the choice.
  const key = types.map(tagOf).join();
  if (!known.has(key)) choices.set(all, known.set(key, weigh(all, types)));
  return known.get(key) as readonly Fn[];
}

function weigh<Fn extends Callable>(all: readonly Fn[], types: readonly SqlType[]): Fn[] {
  const count = (test: (param: Parameter, kind: Parameter | TypeKind) => boolean) => (candidate: Fn) =>
    types.filter((type, i) => test(paramAt(candidate, i), tagOf(type))).length;
  let best = all.filter((candidate) => accepts(candidate, types));
  if (best.length < 2) return best;
  // Unless a nested argument beside it says so, quoted text is taken for an array only when nothing else fits.
  const guessesNested = (candidate: Fn): boolean =>
    (candidate.variadic ?? !types.some(isNested)) &&
    count((param, kind) => kind === 'unknown' && isNestedKind(kindWanted(param)))(candidate) > 0;
  best = keepBest(best, (candidate) => -guessesNested(candidate));
  best = keepBest(
    best,
    count((param, kind) => kindWanted(param) === kind),
  );
  best = keepBest(
    best,
    count((param, kind) => param === kind || param === categoryOf(kind)),
  );
  best = narrowByUnknowns(best, types);

  const known = types.filter(({ kind }) => kind !== 'unknown');
  if (best.length < 2 || known.length === 0 || known.some((type) => tagOf(type) !== tagOf(known[0]))) return best;
  const assumed = types.map(() => known[0]);
  const fitting = best.filter((candidate) => accepts(candidate, assumed));
  return fitting.length === 1 ? fitting : best;
}

/** Whether every untyped literal can be read as its parameter. A `$n` would learn its type from the attempt. */
const readsLiterals = (binding: Binding, fn: Callable, args: readonly Expr[]): boolean =>
  args.every((arg, i) => {
    const kind = paramAt(fn, i);
    if (arg.kind !== 'literal' || !isUnknown(arg) || binding.parameters.isUndecided(arg)) return true;
    if (!isPlainParameter(kind)) return true;
    return attempt(() => adopt(binding, arg, typeOfKind(kind))) !== undefined;
  });

const splits = new WeakMap<readonly Callable[], readonly (readonly Callable[])[]>();

/** The usual overloads and the last resorts. The lists are the same each time, since choices are remembered by list. */
function byResort<Fn extends Callable>(all: readonly Fn[]): readonly (readonly Fn[])[] {
  if (!splits.has(all)) splits.set(all, [all.filter((fn) => !fn.lastResort), all.filter((fn) => fn.lastResort)]);
  return splits.get(all) as readonly (readonly Fn[])[];
}

/** As `bestOverloads`, but a last resort is taken only for a call that would otherwise fail. */
export function resolveOverloads<Fn extends Callable>(binding: Binding, all: readonly Fn[], args: readonly Expr[]) {
  const types = args.map(({ type }) => type);
  if (!all.some(({ lastResort }) => lastResort)) return bestOverloads(all, types);
  const [usual, resorts] = byResort(all).map((candidates) => bestOverloads(candidates, types));
  if (resorts.length === 0 || (usual.length === 1 && readsLiterals(binding, usual[0], args))) return usual;
  return resorts.length === 1 || usual.length === 0 ? resorts : usual;
}
