// PostgreSQL's variadic functions as `f(VARIADIC array)` calls them. Only the binder names these.
import { SqlError } from '../errors.js';
import { leafType } from '../types/type.js';
import type { Value } from '../types/value.js';
import type { Body, CallSite, ScalarFunction } from './definition.js';
import { textArraysAt, textsOf } from './json/forms.js';

const TAKES_AN_ARRAY = /^(concat(_ws)?|format|num_(non)?nulls|jsonb?_(build_(array|object)|extract_path(_text)?))$/;
/** The elements become the arguments of a call in JavaScript, which has only its stack for them. */
const MAX_ELEMENTS = 30_000;

function spreading(fn: ScalarFunction, site: CallSite): Body {
  const fixed = site.argTypes.slice(0, -1);
  const element = leafType(site.argTypes[fixed.length]);
  let last: { count: number; body: Body } | undefined;
  return (...args: Value[]) => {
    const array = args.pop() as readonly Value[] | null;
    if (array === null && fn.name !== 'format') return null;
    const items: Value[] = textsOf(array ?? []);
    const count = items.length;
    if (count > MAX_ELEMENTS) throw new SqlError('54023', `a VARIADIC array may have at most ${MAX_ELEMENTS} elements`);
    if (last?.count !== count) {
      last = { count, body: fn.body({ ...site, argTypes: [...fixed, ...items.map(() => element)] }) };
    }
    const values = [...args, ...items];
    return fn.nulls !== 'custom' && values.includes(null) ? null : last.body(...values);
  };
}

export const variadicForms = (functions: readonly ScalarFunction[]): ScalarFunction[] =>
  functions
    .filter(
      ({ name, variadic, params }) => variadic && TAKES_AN_ARRAY.test(name) && !/array$/i.test(`${params.at(-1)}`),
    )
    .map((fn) => ({
      name: variadicName(fn.name),
      returns: fn.returns,
      doc: fn.doc,
      examples: [],
      nulls: 'custom',
      ...(fn.params.at(-1) === 'text' && textArraysAt(fn.params.length - 1)),
      params: [...fn.params.slice(0, -1), 'array'],
      body: (site) => spreading(fn, site),
    }));

export const variadicName = (name: string): string => `${name} variadic`;
