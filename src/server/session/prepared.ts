import { SqlError } from '../../catalog/errors.js';
import type { PreparedFacts } from '../../catalog/functions/session/facilities.js';
import type { ParsedStatement } from '../../planner/parser/parse.js';
import { shownSql } from './activity.js';
import type { ResultColumn } from './statements/action.js';

export interface PreparedStatement {
  /** Absent when the text is empty. */
  readonly statement?: ParsedStatement;
  readonly sql: string;
  /** The declared or inferred type of `$1`, `$2`, ... */
  readonly parameterOids: readonly number[];
  /** Absent when the statement gives no rows. */
  readonly columns?: readonly ResultColumn[];
  readonly preparedAt: number;
  /** Made by PREPARE, and not by a protocol. */
  readonly isFromSql: boolean;
}

type ByName = ReadonlyMap<string, PreparedStatement>;

export const notPrepared = (name: string): SqlError =>
  new SqlError('26000', `${name ? `prepared statement "${name}"` : 'unnamed prepared statement'} does not exist`);

export function preparedNamed(prepared: ByName, name: string): PreparedStatement {
  const found = prepared.get(name);
  if (!found) throw notPrepared(name);
  return found;
}

export const nameTaken = (name: string): SqlError =>
  new SqlError('42P05', `prepared statement "${name}" already exists`);

/** The unnamed statement is not shown. */
export const preparedFacts = (prepared: ByName): PreparedFacts[] =>
  [...prepared].flatMap(([name, { sql, preparedAt, parameterOids, isFromSql }]) =>
    name === '' ? [] : { name, statement: shownSql(sql), preparedAt, parameterOids, isFromSql },
  );
