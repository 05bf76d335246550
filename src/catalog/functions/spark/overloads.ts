// Shorthand for Spark's functions, which cast their arguments more freely than PostgreSQL's do.
import { SqlError } from '../../errors.js';
import { type SqlType, TIMESTAMP, TIMESTAMPTZ } from '../../types/type.js';
import { type Family, type Overload, sited, type Traits } from '../define.js';
import type { Body, ScalarFunction, Signature } from '../definition.js';

/** The type to cast an argument to, which may depend on the type that it has. */
export type Wanted = SqlType | ((given: SqlType) => SqlType);

/** A timestamp with or without a zone, whichever is nearer to what was given. */
export const MOMENT = ({ kind }: SqlType): SqlType =>
  kind === 'date' || kind === 'timestamp' ? TIMESTAMP : TIMESTAMPTZ;

/** Takes whatever a CAST turns into the wanted types, as Spark takes text for a date and `bigint` for a count. */
export function castingSited(
  wanted: readonly Wanted[],
  returns: Signature['returns'],
  body: ScalarFunction['body'],
  traits?: Traits,
): Overload {
  const params = wanted.map((want) => (typeof want !== 'function' && want.kind === 'text' ? 'text' : 'any'));
  const argumentTypes: Signature['argumentTypes'] = (args) =>
    args.map(({ type }, i) => {
      const want = wanted[Math.min(i, wanted.length - 1)];
      return typeof want === 'function' ? want(type) : want;
    });
  return sited(params, returns, body, { ...traits, argumentTypes });
}

export const casting = (wanted: readonly Wanted[], returns: Signature['returns'], body: Body, traits?: Traits) =>
  castingSited(wanted, returns, () => body, traits);

/** The lists of parameters of a function whose last ones may be left out. */
export const withOptional = <Param>(required: readonly Param[], ...optional: Param[]): Param[][] =>
  Array.from({ length: optional.length + 1 }, (_, count) => [...required, ...optional.slice(0, count)]);

/** For a name that PostgreSQL has too. */
export const lastResort = (overload: Overload): Overload => ({ ...overload, lastResort: true });

export const overloadsNamed = (name: string, ...families: Family[]): Overload[] =>
  families
    .flatMap(({ functions }) => functions.filter((member) => member.name === name))
    .map(({ name, doc, examples, ...overload }) => overload);

/** Gives NULL in place of an error in the data, as the `try_` functions do. */
export const orNull = (overload: Overload): Overload => ({
  ...overload,
  nulls: 'strictOrNull',
  body: (site) => {
    const body = overload.body(site);
    return (...args) => {
      try {
        return body(...args);
      } catch (error) {
        if (error instanceof SqlError && error.code.startsWith('22')) return null;
        throw error;
      }
    };
  },
});
