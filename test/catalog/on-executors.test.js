// The examples are constants, which the planner folds. Here the bodies run row by row on an executor.
import { startServer } from '../support/server.js';
import { assertAgreement, environment } from './oracle.js';

const COLUMNS = `id::int AS n, (id * 1.25)::numeric(9,2) AS price, id / 7::float8 AS ratio,
  CASE WHEN id % 5 <> 0 THEN 'Né ' || id END AS label, date '2024-03-01' + id::int AS day,
  timestamptz '2024-03-09 20:00' + id * interval '50 minutes' AS instant`;

const EXPRESSIONS = [
  'round(price, 1)',
  'round(price / 3, 4)',
  'ceil(price) % 4',
  'round(sqrt(price), 6)',
  'ratio::real',
  'ratio::numeric(6,3)',
  'greatest(n, 20, NULL)',
  "concat_ws('/', label, price, day)",
  'upper(label) || n',
  "lpad(reverse(label), 8, '*')",
  "label ILIKE 'nÉ _1'",
  "regexp_replace(label, '(\\d)(\\d)', '\\2\\1')",
  "substring(label from '\\d\\d')",
  'label::char(7)::bytea',
  "day + n * interval '1 month'",
  'extract(week from day)',
  'extract(epoch from instant)',
  "date_trunc('day', instant)",
  "instant AT TIME ZONE 'Asia/Seoul'",
  "age(instant, '2020-01-31')",
  "to_char(instant, 'Dy HH24:MI OF')",
];

const AGGREGATES = [
  'round(avg(price), 8)',
  'round(stddev(price), 8)',
  'round(corr(ratio, n * n)::numeric, 8)',
  'avg(instant - day)',
  'bit_xor(n)',
  'bool_and(n > 1)',
];

describe('functions over the rows of a query', () => {
  let server;
  let connection;

  before(async () => {
    server = await startServer({ executors: 1 });
    connection = await server.connect();
    await connection.rows(`SET TIME ZONE '${environment.timeZone}'`);
  });

  after(async () => {
    await connection?.end();
    await server?.stop();
  });

  it('agree with PostgreSQL', async () => {
    const listed = EXPRESSIONS.map((expression) => `string_agg((${expression})::text, '|' ORDER BY n)`);
    const cases = [];
    for (const call of [...listed, ...AGGREGATES]) {
      const query = (source) => `SELECT ${call} FROM (SELECT ${COLUMNS} FROM ${source}) t`;
      const [[ours]] = await connection.rows(query('range(1, 41)'));
      cases.push({ sql: `(${query('generate_series(1::int8, 40) id')})`, ours });
    }
    await assertAgreement(cases);
  });
});
