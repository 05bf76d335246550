// Runs queries on Bulti, over the wire, and on DuckDB in turn: the same files, and the same number of cores.
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBulti, startDuckDb } from './support/engines.js';
import { quoteText } from './support/quote.js';
import { raceAll } from './support/race.js';
import { withWorkload, WORKLOAD_FLAGS, WORKLOAD_USAGE } from './support/workload.js';

const USAGE = `Usage: npm run bench -- [FLAGS]

${WORKLOAD_USAGE}
  --cache                    CACHE TABLE, against DuckDB's own tables in memory
  --runs N                   runs of each query; the median counts (3)
  --set NAME=VALUE           a setting for Bulti's session; may be repeated
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  ...WORKLOAD_FLAGS,
  cache: { type: 'boolean', default: false },
  runs: { type: 'string', default: '3' },
  set: { type: 'string', multiple: true, default: [] },
};

await command(USAGE, FLAGS, (flags) => {
  const runs = Math.ceil(positive(flags, 'runs'));
  return withWorkload(flags, async ({ tables, queries }) => {
    let bulti, duckDb;
    try {
      bulti = await startBulti(flags);
      duckDb = await startDuckDb(bulti.cores);
      for (const { name, path } of tables)
        await Promise.all([bulti, duckDb].map((engine) => engine.addTable(name, path, flags.cache)));
      for (const setting of flags.set) {
        const [, name, value] = /^([\w.]+)=(.*)$/s.exec(setting) ?? [];
        if (!name) throw new Error(`--set takes NAME=VALUE, not "${setting}"`);
        await bulti.run(`SET ${name} = ${quoteText(value)}`);
      }
      return await raceAll(bulti, duckDb, queries, runs);
    } finally {
      await Promise.all([bulti?.stop(), duckDb?.stop()]);
    }
  });
});
