// Generated code reuses its locals once an expression is large, which small queries never exercise.
import { drawn, startPeers } from './peer.js';

const FACTS = `SELECT i AS id, ${drawn('n', 300, 5)} AS n, 'text ' || ${drawn('t', 300, 5)} AS label FROM range(5000) t(i)`;
const many = (count, item) => Array.from({ length: count }, (_, i) => item(i));

describe('large expressions', () => {
  let peers;
  before(async () => (peers = await startPeers({ facts: FACTS }, { executors: 1 })));
  after(() => peers?.stop());

  const cases = {
    'a long CASE': `SELECT id, CASE ${many(250, (i) => `WHEN n + 1 = ${i} THEN upper(label) || '${i}'`).join(' ')} END FROM facts`,
    'a long sum': `SELECT id, ${many(150, (i) => `coalesce(n * ${i}, length(label))`).join(' + ')} FROM facts`,
    'a long OR': `SELECT id FROM facts WHERE ${many(150, (i) => `(n % 7 = ${i % 7} AND lower(label) = 'text ${i}')`).join(' OR ')}`,
    'many columns': `SELECT ${many(200, (i) => (i % 2 ? `n + ${i}` : `substr(label, ${1 + (i % 7)}) || '${i}'`))} FROM facts WHERE id < 200`,
    'many aggregates': `SELECT id % 3, ${many(200, (i) => (i % 2 ? `sum(n + ${i})` : `max(label || '${i}') FILTER (WHERE n > ${i})`))} FROM facts GROUP BY 1`,
    'a chain of unions': many(20, (i) => `SELECT n % ${i + 2} + ${i} FROM facts`).join(' UNION '),
  };
  for (const [name, sql] of Object.entries(cases)) it(`answers ${name} as DuckDB does`, () => peers.assertSame(sql));
});
