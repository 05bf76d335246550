// CREATE FUNCTION and DROP FUNCTION.
import { splitStored, storedAs } from '../../../catalog/dialect.js';
import { MAX_NAME_BYTES } from '../../../catalog/identifiers.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { viewColumnTypeFor } from '../../../catalog/types/numbers/derived.js';
import {
  type FunctionDefinition,
  type FunctionParameter,
  type PlacedFunction,
  type ResultField,
  signatureOf,
  typesText,
} from '../../../catalog/user-functions/definition.js';
import { compileBody, newRealm } from '../../../catalog/user-functions/javascript/realm.js';
import { literal } from '../../logical/expr.js';
import type { CreateFunctionCommand, DropFunctionCommand, WrittenParameter } from '../../parser/function-commands.js';
import { tokenize } from '../../parser/lexer.js';
import type { Binding } from '../binding.js';
import { orText } from '../expressions/coerce.js';
import { relationNameOf } from '../queries/relations.js';
import type { RelationName } from '../statement.js';
import { bindBody, bindParameterDefault, bindStoredType } from './body.js';
import { valueOfBody } from './calls.js';
import { functionsMeant, isBuiltInName } from './resolve.js';

export type FunctionStatement =
  | {
      readonly kind: 'createFunction';
      readonly name: RelationName;
      readonly definition: FunctionDefinition;
      readonly orReplace: boolean;
      readonly ifNotExists: boolean;
    }
  | {
      readonly kind: 'dropFunctions';
      readonly functions: readonly PlacedFunction[];
      /** A message for each that was not found. */
      readonly missing: readonly string[];
      readonly ifExists: boolean;
      readonly cascade: boolean;
    };

const MAX_PARAMETERS = 100;

function nameOf(parts: readonly string[], isTemporary: boolean, binding: Binding): RelationName {
  const name = relationNameOf(parts, binding);
  if (!isTemporary) return name;
  if ((name.schema ?? TEMPORARY_SCHEMA) === TEMPORARY_SCHEMA) return { ...name, schema: TEMPORARY_SCHEMA };
  throw binding.error('42P13', 'a temporary function cannot be in a schema');
}

function bindFields(written: readonly WrittenParameter[], binding: Binding): FunctionParameter[] {
  return written.map(({ name, type, defaultSql }, i) => {
    if (name !== undefined && written.slice(0, i).some((other) => binding.matchesExactly(name, other.name ?? ''))) {
      throw binding.error('42P13', `parameter name "${name}" used more than once`);
    }
    if (defaultSql === undefined && written[i - 1]?.defaultSql !== undefined) {
      throw binding.error('42P13', 'input parameters after one with a default value must also have defaults');
    }
    const field = { type: bindStoredType(type, binding), ...(name && { name }), ...(defaultSql && { defaultSql }) };
    if (defaultSql) bindParameterDefault(field, binding);
    return field;
  });
}

function languageOf({ language, body }: CreateFunctionCommand, binding: Binding): FunctionDefinition['language'] {
  if (language === undefined && body?.isQuoted) throw binding.error('42P13', 'no language specified');
  if (language === undefined || language === 'sql') return 'sql';
  if (language !== 'javascript')
    throw binding.refusal(`the language ${language}`, undefined, 'The languages are sql and javascript.');
  if (body?.isQuoted === false) throw binding.error('42P13', 'inline SQL function body only valid for language SQL');
  return language;
}

/** What follows RETURN is a query, or a value, which a function of rows may also have as a query in parentheses. */
function queryOf(
  { text, isQuoted }: NonNullable<CreateFunctionCommand['body']>,
  givesRows: boolean,
  binding: Binding,
): string {
  if (isQuoted) return splitStored(text).dialect === 'spark' ? text : storedAs(binding.dialect, text);
  const { dialect, sql } = splitStored(text);
  const tokens = tokenize(sql, dialect);
  const first = givesRows ? tokens.find((token) => token.text !== '(') : tokens[0];
  return ['select', 'with', 'values', 'table'].includes(first?.text ?? '')
    ? text
    : storedAs(dialect, `SELECT (${sql})`);
}

function declared(command: CreateFunctionCommand, name: string, binding: Binding): FunctionDefinition {
  const { result, body, isStrict = false, volatility = 'volatile', comment } = command;
  const language = languageOf(command, binding);
  if (!body) throw binding.error('42P13', 'no function body specified');
  if (command.parameters.length > MAX_PARAMETERS)
    throw binding.error('54023', `functions cannot have more than ${MAX_PARAMETERS} arguments`);
  if (Buffer.byteLength(name) > MAX_NAME_BYTES)
    throw binding.error('42622', `a function's name can have at most ${MAX_NAME_BYTES} bytes`);
  const columns = result?.type === undefined ? (result?.columns ?? []) : [{ name, type: result.type }];
  if (columns.length === 0 && body.isQuoted) throw binding.error('42P13', 'function result type must be specified');
  return {
    name,
    language,
    isStrict,
    volatility,
    ...(comment && { comment }),
    parameters: bindFields(command.parameters, binding),
    gives: !result?.isSet ? 'value' : result.type === undefined ? 'table' : 'set',
    columns: bindFields(columns, binding) as ResultField[],
    body: language === 'sql' ? queryOf(body, result?.isSet ?? false, binding) : body.text,
  };
}

/** Binds the body as a call with NULLs would, and takes from it the result that was not declared. */
function checkedSql(definition: FunctionDefinition, name: RelationName, binding: Binding): FunctionDefinition {
  const schema = name.schema ?? binding.environment.schema ?? '';
  const replaced = functionsMeant({ ...name, schema }, binding).find(
    (fn) => signatureOf(fn) === signatureOf(definition),
  );
  const args = definition.parameters.map(({ type }) => literal(null, type));
  const fn: PlacedFunction = { ...definition, schema, oid: replaced?.oid ?? 0, owner: 0 };
  const { outputs } = bindBody(fn, args, binding);
  const found = outputs.map((output) => ({
    name: output.name,
    type: viewColumnTypeFor(orText(binding, output.expr).type),
  }));
  const inferred =
    definition.gives === 'value' ? found.slice(0, 1).map(({ type }) => ({ name: definition.name, type })) : found;
  const columns = definition.columns.length > 0 ? definition.columns : inferred;
  if (columns.length === 0) throw binding.error('42P13', 'a function must give at least one column');
  if (definition.gives === 'value') valueOfBody({ ...fn, columns }, args, binding);
  return { ...definition, columns };
}

function checkedJavascript(definition: FunctionDefinition, binding: Binding): FunctionDefinition {
  try {
    compileBody(definition, newRealm());
    return definition;
  } catch (error) {
    throw binding.error('42601', `function ${definition.name} is not valid JavaScript: ${(error as Error).message}`);
  }
}

export function bindCreateFunction(command: CreateFunctionCommand, binding: Binding): FunctionStatement {
  const { kind, orReplace, ifNotExists } = command;
  if (orReplace && ifNotExists) throw binding.error('42601', 'OR REPLACE cannot be used with IF NOT EXISTS');
  const name = nameOf(command.name, command.isTemporary, binding);
  const written = declared(command, name.name, binding);
  const definition =
    written.language === 'sql' ? checkedSql(written, name, binding) : checkedJavascript(written, binding);
  if (name.schema !== TEMPORARY_SCHEMA && isBuiltInName(name.name)) {
    binding.notice(
      `${name.name} is also a built-in function, which a call without a schema gets if it takes the arguments`,
    );
  }
  return { kind, name, definition, orReplace, ifNotExists };
}

export function bindDropFunctions(
  { kind, functions: written, isTemporary, ifExists, cascade }: DropFunctionCommand,
  binding: Binding,
): FunctionStatement {
  const functions = new Map<number, PlacedFunction>();
  const missing: string[] = [];
  for (const { name, parameters } of written) {
    const types = parameters && typesText(parameters.map(({ type }) => ({ type: bindStoredType(type, binding) })));
    const [fn, rival] = functionsMeant(nameOf(name, isTemporary, binding), binding).filter(
      (each) => types === undefined || typesText(each.parameters) === types,
    );
    if (rival) {
      const hint = 'Specify the argument list to select the function unambiguously.';
      throw binding.error('42725', `function name "${name.join('.')}" is not unique`, undefined, { hint });
    }
    if (fn) functions.set(fn.oid, fn);
    else missing.push(`function ${name.join('.')}(${types ?? ''}) does not exist`);
  }
  return { kind, functions: [...functions.values()], missing, ifExists, cascade };
}
