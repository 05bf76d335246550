// Runs Spark's documented examples against a server, and counts those that give Spark's value.
//
//   PGPORT=15432 node scripts/check-spark-examples.js FOLDER [--dialect spark] [--min N] [--misses]
//
// Each line of each .jsonl file in FOLDER is {"sql": ..., "rows": [...]}, a row being its values in Spark's text with
// tabs between them. The SQL is sent as it is. Rows are compared in any order unless the statement has an ORDER BY.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { sparkText } from './spark-text.js';

/** Where Spark's documentation is generated. */
const TIME_ZONE = 'America/Los_Angeles';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dialect: { type: 'string', default: 'postgres' },
    min: { type: 'string', default: '0' },
    misses: { type: 'boolean' },
  },
});
if (positionals.length !== 1 || !/^\d+$/.test(options.min)) {
  console.error('usage: node scripts/check-spark-examples.js FOLDER [--dialect spark] [--min N] [--misses]');
  process.exit(2);
}

const client = new pg.Client({ types: { getTypeParser: () => (text) => text } });
await client.connect();
await client.query(`SET TIME ZONE '${TIME_ZONE}'`);
await client.query("SELECT set_config('spark.sql.dialect', $1, false)", [options.dialect]);

/** What went wrong, if anything did. */
async function missOf({ sql, rows: expected }) {
  let result;
  try {
    result = await client.query({ text: sql, rowMode: 'array' });
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    return `${error.code} ${error.message}`;
  }
  // The files hold each row without the spaces around it.
  const rows = result.rows.map((row) =>
    row
      .map((text, i) => sparkText(text, result.fields[i].dataTypeID))
      .join('\t')
      .trim(),
  );
  const isOrdered = /order by/i.test(sql.replace(/(over|within group) \([^)]*\)/gi, ''));
  const [ours, theirs] = [rows, expected].map((all) => JSON.stringify(isOrdered ? all : all.toSorted()));
  return ours === theirs ? undefined : `${ours} instead of ${theirs}`;
}

const [folder] = positionals;
const report = (name, passed, count) => console.log(`${name.padEnd(20)}${String(passed).padStart(4)} of ${count}`);
let [allPassed, allCount] = [0, 0];
for (const file of readdirSync(folder).filter((name) => name.endsWith('.jsonl'))) {
  const examples = readFileSync(join(folder, file), 'utf8').trim().split('\n').map(JSON.parse);
  let passed = 0;
  for (const example of examples) {
    const miss = await missOf(example);
    if (!miss) passed++;
    else if (options.misses) console.log(`  ${example.sql}\n      ${miss}`);
  }
  report(file, passed, examples.length);
  allPassed += passed;
  allCount += examples.length;
}
report('all', allPassed, allCount);
await client.end();
if (allPassed < Number(options.min)) {
  console.error(`fewer than ${options.min} examples give Spark's value`);
  process.exitCode = 1;
}
