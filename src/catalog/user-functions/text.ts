// A function's definition as SQL in PostgreSQL's dialect.
import { splitStored, storedAs } from '../dialect.js';
import { quoteIdentifier } from '../functions/text/quoting.js';
import { redactedSql } from '../secrets.js';
import { TEMPORARY_SCHEMA } from '../changes/temporary.js';
import { typeName } from '../types/names.js';
import type { FunctionDefinition, FunctionParameter, PlacedFunction } from './definition.js';

function defaultText(stored: string): string {
  const { dialect, sql } = splitStored(stored);
  return dialect === 'postgres' ? sql : `(${storedAs(dialect, sql)})`;
}

const parameterText = ({ name, type, defaultSql }: FunctionParameter): string =>
  [name && quoteIdentifier(name), typeName(type), defaultSql && `DEFAULT ${defaultText(defaultSql)}`]
    .filter(Boolean)
    .join(' ');

export const parametersText = (parameters: readonly FunctionParameter[]): string =>
  parameters.map(parameterText).join(', ');

export const resultText = ({ gives, columns }: FunctionDefinition): string =>
  gives === 'table'
    ? `TABLE(${parametersText(columns)})`
    : `${gives === 'set' ? 'SETOF ' : ''}${typeName(columns[0].type)}`;

export const shownBody = ({ body }: FunctionDefinition): string => redactedSql(body);

export function definitionText(fn: PlacedFunction): string {
  const body = shownBody(fn);
  let tag = '$function';
  while (body.includes(tag)) tag += 'x';
  const name = [fn.schema, fn.name].map(quoteIdentifier).join('.');
  const traits = [fn.volatility !== 'volatile' && ` ${fn.volatility.toUpperCase()}`, fn.isStrict && ' STRICT'];
  const lines = [
    `CREATE OR REPLACE ${fn.schema === TEMPORARY_SCHEMA ? 'TEMPORARY ' : ''}FUNCTION ${name}(${parametersText(fn.parameters)})`,
    ` RETURNS ${resultText(fn)}`,
    ` LANGUAGE ${fn.language}`,
    traits.filter(Boolean).join(''),
    `AS ${tag}$${body}${tag}$\n`,
  ];
  return lines.filter(Boolean).join('\n');
}
