// SHOW FUNCTIONS and DESCRIBE FUNCTION.
import { roleName } from '../../../../catalog/access/roles.js';
import { SqlError } from '../../../../catalog/errors.js';
import type { Signature } from '../../../../catalog/functions/definition.js';
import {
  AGGREGATE_FUNCTIONS,
  SCALAR_FUNCTIONS,
  TABLE_FUNCTIONS,
  WINDOW_FUNCTIONS,
} from '../../../../catalog/functions/registry.js';
import { functionsIn, type PlacedFunction } from '../../../../catalog/user-functions/definition.js';
import { parametersText, resultText, shownBody } from '../../../../catalog/user-functions/text.js';
import { type Action, listing, type StatementContext, type StatementOf, textColumns } from '../action.js';
import { matching } from './describe.js';

type Documented = Pick<Signature, 'name' | 'params' | 'variadic' | 'doc' | 'examples'>;

/** What the binder turns into plans of their own, so that the registry has no entry for it. */
// prettier-ignore
const FORMS: readonly (readonly [name: string, params: Signature['params'], doc: string, variadic?: true])[] = [
  ['coalesce', ['same'], 'The first argument that is not NULL. Later ones are not computed.', true],
  ['nvl', ['same', 'same'], 'The same as `coalesce`.'],
  ['ifnull', ['same', 'same'], 'The same as `coalesce`.'],
  ['nvl2', ['any', 'same', 'same'], 'The second argument if the first is not NULL, and otherwise the third.'],
  ['if', ['boolean', 'same', 'same'], 'The second argument if the first is true, and otherwise the third.'],
  ['nullif', ['any', 'any'], 'The first argument, or NULL if it equals the second.'],
];

export const allFunctions = (): Documented[] => [
  ...SCALAR_FUNCTIONS,
  ...AGGREGATE_FUNCTIONS,
  ...TABLE_FUNCTIONS,
  ...WINDOW_FUNCTIONS,
  ...FORMS.map(([name, params, doc, variadic]) => ({ name, params, doc, variadic, examples: [] })),
];

/** Those that a bare name, or this schema's name before it, can call. */
function userFunctions({ catalog, transaction }: StatementContext, schema?: string): PlacedFunction[] {
  const schemas = schema === undefined ? catalog.image.lookupPath : [schema];
  return functionsIn(transaction.state).filter((fn) => schemas.includes(fn.schema));
}

function userFunctionLines(name: string, extended: boolean, context: StatementContext): string[] {
  const [bare, schema] = name.split('.').reverse();
  return userFunctions(context, schema)
    .filter((fn) => fn.name.toLowerCase() === bare.toLowerCase())
    .flatMap((fn) => {
      const usage = `Usage: ${fn.name}(${parametersText(fn.parameters)}) RETURNS ${resultText(fn)}`;
      const facts = [
        `Schema: ${fn.schema}`,
        `Language: ${fn.language}`,
        `Owner: ${roleName(context.catalog.guard.roles, fn.owner)}`,
      ];
      return [
        fn.comment ? `${usage} - ${fn.comment}` : usage,
        ...(extended ? [...facts, `Body: ${shownBody(fn)}`] : []),
      ];
    });
}

export const showFunctions = (
  { pattern, builtIn, user }: StatementOf<'showFunctions'>,
  context: StatementContext,
): Action =>
  listing(textColumns('function'), context, () => {
    const names = new Set(builtIn ? allFunctions().map(({ name }) => name.toLowerCase()) : []);
    for (const { name } of user ? userFunctions(context) : []) names.add(name);
    return matching([...names], pattern).map((name) => [name]);
  });

export const describeFunction = (
  { name, extended }: StatementOf<'describeFunction'>,
  context: StatementContext,
): Action =>
  listing(textColumns('function_desc'), context, () => {
    const overloads = allFunctions().filter((each) => each.name.toLowerCase() === name.toLowerCase());
    const own = userFunctionLines(name, extended, context);
    if (overloads.length + own.length === 0) throw new SqlError('42883', `function ${name} does not exist`);
    const usages = overloads.map(
      ({ params, variadic, doc }) => `Usage: ${name}(${params.join(', ')}${variadic ? ', ...' : ''}) - ${doc}`,
    );
    const examples = overloads
      .flatMap((each) => (extended ? each.examples : []))
      .map(([sql, result]) => `Example: ${sql} gives ${result ?? 'NULL'}`);
    return [`Function: ${name}`, ...own, ...new Set([...usages, ...examples])].map((line) => [line]);
  });
