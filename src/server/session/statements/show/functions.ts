// SHOW FUNCTIONS and DESCRIBE FUNCTION.
import { roleName } from '../../../../catalog/access/roles.js';
import { SqlError } from '../../../../catalog/errors.js';
import { functionsIn, type PlacedFunction } from '../../../../catalog/user-functions/definition.js';
import { parametersText, resultText, shownBody } from '../../../../catalog/user-functions/text.js';
import { documentedFunctions, usageOf } from '../../../function-docs.js';
import { type Action, listing, type StatementContext, type StatementOf, textColumns } from '../action.js';
import { matching } from './name-patterns.js';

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
    const names = new Set(builtIn ? documentedFunctions().map(({ name }) => name.toLowerCase()) : []);
    for (const { name } of user ? userFunctions(context) : []) names.add(name);
    return matching([...names], pattern).map((name) => [name]);
  });

export const describeFunction = (
  { name, extended }: StatementOf<'describeFunction'>,
  context: StatementContext,
): Action =>
  listing(textColumns('function_desc'), context, () => {
    const overloads = documentedFunctions().filter((each) => each.name.toLowerCase() === name.toLowerCase());
    const own = userFunctionLines(name, extended, context);
    if (overloads.length + own.length === 0) throw new SqlError('42883', `function ${name} does not exist`);
    const usages = overloads.map((each) => `Usage: ${usageOf({ ...each, name })} - ${each.doc}`);
    const examples = overloads
      .flatMap((each) => (extended ? each.examples : []))
      .map(([sql, result]) => `Example: ${sql} gives ${result ?? 'NULL'}`);
    return [`Function: ${name}`, ...own, ...new Set([...usages, ...examples])].map((line) => [line]);
  });
