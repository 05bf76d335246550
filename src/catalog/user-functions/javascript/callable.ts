// A JavaScript function as an entry of the registry. Its id holds all of its definition, so that a plan stays plain data.
import { types } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { SqlError } from '../../errors.js';
import type { CallSite, ScalarFunction, TableFunction } from '../../functions/definition.js';
import { isNested } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { FunctionDefinition } from '../definition.js';
import { argumentReader } from './arguments.js';
import { compileBody, newRealm, type Source } from './realm.js';
import { type Checker, isCollection, misfit, resultChecker, rowChecker } from './results.js';
import { JAVASCRIPT_TAG } from './tag.js';

type Travelling = Source & Pick<FunctionDefinition, 'name' | 'columns' | 'isStrict'>;

const ID = /^\w*\(javascript (.*)\)$/;
const MAX_REMEMBERED = 64;
const MAX_MESSAGE_CHARACTERS = 1000;

export function javascriptId({ name, parameters, gives, columns, body, isStrict }: FunctionDefinition): string {
  const travelling: Travelling = { name, parameters, gives, columns, body, isStrict };
  return `${name.replace(/\W/g, '_')}${JAVASCRIPT_TAG}${Buffer.from(JSON.stringify(travelling)).toString('base64')})`;
}

export const isJavascriptId = (id: string): boolean => id.startsWith(JAVASCRIPT_TAG, id.indexOf('('));

function textOfThrown(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return 'an object with no text';
  }
}

function failure(thrown: unknown, { name }: Travelling): SqlError {
  const [code, text] = thrown instanceof SqlError ? [thrown.code, thrown.message] : ['38000', textOfThrown(thrown)];
  // The constructors put two lines before the body.
  const line = types.isNativeError(thrown) ? /<anonymous>:(\d+):\d+\)/.exec(String(thrown.stack))?.[1] : undefined;
  const message = `function ${name} failed: ${text.slice(0, MAX_MESSAGE_CHARACTERS).replaceAll('\0', '\ufffd')}`;
  return new SqlError(code, message, line ? { context: `line ${Number(line) - 2} of function ${name}` } : {});
}

/** Gives what calls the body with SQL values. Each place in each task has fresh globals. */
function invoker(fn: Travelling, { environment }: CallSite): (values: readonly Value[]) => unknown {
  if (isMainThread) {
    throw new SqlError(
      '0A000',
      `the JavaScript function ${fn.name} is not supported in this place, where the driver would run it`,
    );
  }
  const realm = newRealm();
  const body = compileBody(fn, realm);
  const readers = fn.parameters.map(({ type }) => argumentReader(type, realm, environment));
  return (values) => body(...values.map((value, i) => readers[i](value)));
}

const signatureFor = ({ name, parameters }: Travelling) => ({
  name,
  params: parameters.map(() => 'any' as const),
  doc: '',
  examples: [],
});

const scalar = (fn: Travelling): ScalarFunction => ({
  ...signatureFor(fn),
  returns: fn.columns[0].type,
  nulls: fn.isStrict ? 'strictOrNull' : 'custom',
  // That keeps the planner from computing it.
  volatile: true,
  body(site) {
    const [invoke, check] = [invoker(fn, site), resultChecker(site.type, site.environment)];
    return (...values) => {
      try {
        return check(invoke(values));
      } catch (thrown) {
        throw failure(thrown, fn);
      }
    };
  },
});

/** A row of one column may be its bare value, and must be where that could be taken for a row. */
function tableRowChecker({ columns }: Travelling, { environment }: CallSite): Checker<Value[]> {
  const checkRow = rowChecker(columns, environment);
  if (columns.length > 1) return checkRow;
  const [{ name, type }] = columns;
  const checkValue = resultChecker(type, environment);
  const isRow = (given: object): boolean => Array.isArray(given) || Object.hasOwn(given, name);
  const takesRows = !isNested(type) && type.kind !== 'json' && type.kind !== 'jsonb';
  return (given) =>
    takesRows && typeof given === 'object' && given !== null && isRow(given) ? checkRow(given) : [checkValue(given)];
}

function* yieldedThenReturned(generator: Generator): Generator {
  const returned: unknown = yield* generator;
  if (isCollection(returned)) yield* returned;
  else if (returned !== undefined && returned !== null) throw misfit(returned, 'an array or another iterable of rows');
}

const table = (fn: Travelling): TableFunction => ({
  ...signatureFor(fn),
  ...(!fn.isStrict && { takesNulls: true }),
  columns: () => fn.columns,
  body(site) {
    const [invoke, check] = [invoker(fn, site), tableRowChecker(fn, site)];
    return function* (...values) {
      try {
        for (const row of yieldedThenReturned(invoke(values) as Generator)) yield check(row);
      } catch (thrown) {
        throw failure(thrown, fn);
      }
    };
  },
});

function byId<Entry>(make: (fn: Travelling) => Entry): (id: string) => Entry | undefined {
  const made = new Map<string, Entry>();
  return (id) => {
    const encoded = made.has(id) ? undefined : ID.exec(id)?.[1];
    if (encoded !== undefined) {
      if (made.size === MAX_REMEMBERED) made.clear();
      made.set(id, make(JSON.parse(Buffer.from(encoded, 'base64').toString())));
    }
    return made.get(id);
  };
}

export const javascriptScalarById = byId(scalar);
export const javascriptTableById = byId(table);
