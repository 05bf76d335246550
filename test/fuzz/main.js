// npm run fuzz -- [--queries N] [--seed S] [--first N] [--referee postgres://user@host:port/database]
//
// `--first N --queries 1` repeats query N of a seed. The referee is a PostgreSQL 15 with the C collation and a UTF-8
// character type. Without one, what PostgreSQL has changed since 15 shows as differences.
import { parseArgs } from 'node:util';
import { PGlite } from '@electric-sql/pglite';
import { fuzz } from './fuzz.js';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: { queries: text('2000'), seed: text('1'), first: text('0'), referee: text() },
});

function wholeNumber(name) {
  if (/^\d+$/.test(flags[name])) return Number(flags[name]);
  console.error(`--${name} takes a whole number, not "${flags[name]}"`);
  process.exit(2);
}

const started = performance.now();
const seconds = () => Math.round((performance.now() - started) / 1000);
const pglite = PGlite.create();
const counts = await fuzz({
  pglite,
  seed: wholeNumber('seed'),
  queries: wholeNumber('queries'),
  first: wholeNumber('first'),
  refereeUrl: flags.referee,
  report: console.log,
  progress: (done, { outcomes }) =>
    done % 500 === 0 && console.error(`${done} queries in ${seconds()} s: ${JSON.stringify(outcomes)}`),
});
await (await pglite).close();

console.log(`\n${flags.queries} queries of seed ${flags.seed} in ${seconds()} s`);
for (const [group, tally] of Object.entries(counts)) {
  console.log(`\n${group}`);
  for (const [name, count] of Object.entries(tally).sort((a, b) => b[1] - a[1]))
    console.log(`${String(count).padStart(8)}  ${name}`);
}
process.exitCode = counts.outcomes.different ? 1 : 0;
