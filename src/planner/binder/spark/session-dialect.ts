import type { Dialect } from '../../../catalog/dialect.js';
import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { ParsedStatement } from '../../parser/parse.js';

export const sessionDialect = ({ catalog }: Environment): Dialect =>
  catalog?.settings['spark.sql.dialect'] ?? 'postgres';

/** A script is parsed before it runs, which foresees a plain SET of the dialect and no other change. */
export function checkDialect({ expects }: ParsedStatement, environment: Environment): void {
  const now = sessionDialect(environment);
  if (expects === undefined || expects === now || !environment.catalog) return;
  throw new SqlError('55000', `spark.sql.dialect became ${now} after this statement was read as ${expects}`, {
    hint: `Write SET spark.sql.dialect = ${now}, or send the statements that follow the change separately.`,
  });
}
