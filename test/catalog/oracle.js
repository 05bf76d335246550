// Asks PostgreSQL for the value of expressions, and compares ours with them.
import assert from 'node:assert/strict';
import { PGlite } from '@electric-sql/pglite';
import { SqlError } from '../../dist/catalog/errors.js';
import { typeFromText } from '../../dist/catalog/types/names.js';
import { parseText, textFormatter } from '../../dist/catalog/types/text.js';

/** Multiplies the number of seeded cases, for a longer run. */
export const ROUNDS = Number(process.env.CATALOG_ROUNDS ?? 1);

export const environment = { timeZone: 'America/New_York', now: 0n, user: 'ann', database: 'db', schema: 'public' };

const SETUP = `
  SET TIME ZONE '${environment.timeZone}';
  CREATE FUNCTION pg_temp.attempt(expression text) RETURNS text LANGUAGE plpgsql AS $$
  DECLARE answer text;
  BEGIN
    EXECUTE 'SELECT CASE WHEN v IS NOT NULL THEN concat(v) END FROM (SELECT ' || expression || ' AS v) t' INTO answer;
    RETURN answer;
  EXCEPTION WHEN OTHERS THEN RETURN 'ERROR ' || SQLSTATE;
  END $$`;

let database;

async function open() {
  const opened = new PGlite();
  await opened.exec(SETUP);
  return opened;
}

/** One instance serves all the files, since it takes seconds to start. In a worker it ends with the process. */
if (process.env.MOCHA_WORKER_ID === undefined) after(async () => (await database)?.close());

export const sharedPostgres = () => (database ??= open());

export async function askPostgres(expressions) {
  const sql = 'SELECT pg_temp.attempt(e) AS answer FROM json_array_elements_text($1::text::json) e';
  const { rows } = await (await sharedPostgres()).query(sql, [JSON.stringify(expressions)]);
  return rows.map((row) => row.answer);
}

export const quote = (text) => `'${text.replaceAll("'", "''")}'`;
export const sqlOf = ({ text, type }) => `(${text === null ? 'NULL' : quote(text)}::text::${type})`;

export const typeOf = typeFromText;

export const valueOf = ({ text, type }) => (text === null ? null : parseText(text, typeOf(type), environment));

/** The text of a value, or the SQLSTATE of the failure to compute it, in the form of PostgreSQL's answers. */
export function outcome(type, compute) {
  try {
    const value = compute();
    return value === null ? null : textFormatter(type, environment)(value);
  } catch (error) {
    if (error instanceof SqlError) return `ERROR ${error.code}`;
    throw error;
  }
}

/** Each case has `sql`, our answer `ours`, and perhaps `accepts(theirs)` for a difference that the manual lists. */
export async function assertAgreement(cases) {
  assert.ok(cases.length > 0);
  const answers = await askPostgres(cases.map(({ sql }) => sql));
  const differences = cases.flatMap(({ sql, ours, accepts }, i) =>
    ours === answers[i] || accepts?.(answers[i])
      ? []
      : [`${sql}: ${JSON.stringify(ours)}, not ${JSON.stringify(answers[i])}`],
  );
  assert.ok(differences.length === 0, `${differences.length} differ:\n${differences.slice(0, 12).join('\n')}`);
}
