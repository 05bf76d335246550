// Shorthand for the families: one entry documents a function, and lists its overloads.
import type { SqlType } from '../types/type.js';
import type { AggregateFunction, Argument, Body, ScalarFunction, Signature } from './definition.js';

type Documentation = 'name' | 'doc' | 'examples';
export type Traits = Partial<
  Pick<
    ScalarFunction,
    'nulls' | 'volatile' | 'total' | 'totalWith' | 'variadic' | 'argumentTypes' | 'lambdas' | 'needs' | 'readsBounds'
  >
>;

export type Overload = Omit<ScalarFunction, Documentation>;
export type AggregateOverload = Omit<AggregateFunction, Documentation>;

/** A titled part of the function reference. */
export interface Family<Member extends Omit<Signature, 'returns'> = ScalarFunction> {
  readonly title: string;
  readonly functions: readonly Member[];
}

export const TOTAL: Traits = { total: true };
export const OR_NULL: Traits = { nulls: 'strictOrNull' };
export const SEES_NULLS: Traits = { nulls: 'custom' };
export const TOTAL_OR_NULL: Traits = { ...TOTAL, ...OR_NULL };
export const TOTAL_SEES_NULLS: Traits = { ...TOTAL, ...SEES_NULLS };
export const TOTAL_VOLATILE: Traits = { ...TOTAL, volatile: true };

/** An overload whose body depends on its call site. It is strict unless its traits say otherwise. */
export const sited = (
  params: Signature['params'],
  returns: Signature['returns'],
  body: ScalarFunction['body'],
  traits: Traits = {},
): Overload => ({ params, returns, body, nulls: 'strict', ...traits });

/** An overload whose body is the same at every site. */
export const plain = (params: Signature['params'], returns: Signature['returns'], body: Body, traits?: Traits) =>
  sited(params, returns, () => body, traits);

/** `names` are synonyms, separated by spaces. `examples` maps an SQL expression to the text of its result. */
export function define<Part extends Overload | AggregateOverload>(
  names: string,
  doc: string,
  examples: Readonly<Record<string, string | null>>,
  ...overloads: Part[]
): (Part & Pick<Signature, Documentation>)[] {
  const pairs = Object.entries(examples);
  return names.split(' ').flatMap((name) => overloads.map((overload) => ({ name, doc, examples: pairs, ...overload })));
}

export const family = <Member extends Signature = ScalarFunction>(
  title: string,
  ...entries: (readonly NoInfer<Member>[])[]
): Family<Member> => ({ title, functions: entries.flat() });

export const firstArgumentType = ([first]: readonly Argument[]): SqlType => first.type;

/** Patterns and formats are nearly always constant, so remembering the last is enough. */
export function rememberLast<Result>(compute: (key: string, option: string) => Result) {
  let last: { key: string; option: string; result: Result } | undefined;
  return (key: string, option = ''): Result => {
    if (last?.key !== key || last.option !== option) last = { key, option, result: compute(key, option) };
    return last.result;
  };
}
