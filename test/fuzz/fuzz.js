// Runs seeded queries on a real server and on PGlite, and counts how their answers compare.
import { startServer } from '../support/server.js';
import { compare, showAnswer } from './compare.js';
import { connectReferee, pgliteEngine, wireEngine } from './engines.js';
import { randomQuery } from './queries.js';
import { Random } from './random.js';
import { shrink } from './shrink.js';
import { tableStatements } from './tables.js';

const QUERIES_PER_DATA_SET = 500;
const ZONES = ['America/New_York', 'Europe/Berlin'];

const NO_BROADCAST = { 'spark.sql.autoBroadcastJoinThreshold': -1, 'spark.sql.shuffle.partitions': 3 };
const VARIANTS = Object.entries({
  defaults: {},
  'adaptive off': { 'spark.sql.adaptive.enabled': false, 'spark.sql.shuffle.partitions': 2 },
  'broadcast off': NO_BROADCAST,
  'sort-merge': { ...NO_BROADCAST, 'spark.sql.join.preferSortMergeJoin': true },
  'forced spill': { ...NO_BROADCAST, 'spark.shuffle.spill.numElementsForceSpillThreshold': 5 },
  'one partition': { 'spark.sql.shuffle.partitions': 1 },
  'a task per file': { 'spark.sql.files.maxPartitionBytes': '1MB', 'spark.sql.files.openCostInBytes': '1MB' },
});

async function run(engine, statement) {
  const answer = await engine.ask(statement);
  if (answer.code) throw new Error(`${showAnswer(answer)}\nin ${statement.slice(0, 200)}`);
}

async function openSession(server, [name, settings]) {
  const engine = wireEngine((await server.connect()).client);
  for (const [setting, value] of Object.entries({ ...settings, statement_timeout: '60s' }))
    await run(engine, `SET ${setting} = '${value}'`);
  return { ...engine, name };
}

async function loadDataSet(seed, number, sessions, peers) {
  for (const engine of [...sessions, ...peers]) await run(engine, `SET TIME ZONE '${ZONES[number % ZONES.length]}'`);
  for (const { sql, postgres } of tableStatements(new Random(seed, -1 - number))) {
    await Promise.all([run(sessions[0], sql), ...(postgres ? peers.map((peer) => run(peer, postgres)) : [])]);
  }
}

/** PGlite is a later PostgreSQL than 15. Where it differs from Bulti, the referee has the last word. */
async function judge(query, session, [pglite, referee]) {
  const ask = async (engine) => ({ engine, answer: await engine.ask(query.sql) });
  const [ours, theirs] = await Promise.all([ask(session), ask(pglite)]);
  const verdict = await compare(query, ours, theirs);
  if (!verdict.difference || !referee) return { ...verdict, answer: ours.answer };
  const final = await compare(query, ours, await ask(referee));
  return { ...final, answer: ours.answer, overruled: final.difference ? undefined : verdict.difference };
}

function outcomeOf({ difference, excuses, overruled, answer }) {
  if (difference) return 'different';
  if (overruled) return 'as the referee, not as PGlite';
  if (excuses.length > 0) return 'excused';
  if (answer.code) return 'same error';
  return answer.rows.length > 0 ? 'same rows' : 'same, with no rows';
}

/** Returns counts by outcome, by excuse and by shape of query. `pglite` is a promise; `report` gets each difference, shrunk. */
export async function fuzz({ pglite, seed, queries, first = 0, refereeUrl, report, progress }) {
  const counts = { outcomes: {}, excuses: {}, 'same errors': {}, shapes: {} };
  const count = (group, name) => (counts[group][name] = (counts[group][name] ?? 0) + 1);
  const starting = startServer({ executors: 1 });
  const peers = [];
  try {
    peers.push(pgliteEngine(await pglite));
    if (refereeUrl) peers.push(await connectReferee(refereeUrl));
    const server = await starting;
    const sessions = await Promise.all(VARIANTS.map((variant) => openSession(server, variant)));
    for (let number = first; number < first + queries; number++) {
      if (number === first || number % QUERIES_PER_DATA_SET === 0) {
        await loadDataSet(seed, Math.floor(number / QUERIES_PER_DATA_SET), sessions, peers);
      }
      const query = randomQuery(new Random(seed, number));
      const session = sessions[number % sessions.length];
      const verdict = await judge(query, session, peers);
      count('outcomes', outcomeOf(verdict));
      if (outcomeOf(verdict) === 'same error') count('same errors', verdict.answer.code);
      count('shapes', query.shape);
      for (const excuse of verdict.excuses ?? []) count('excuses', excuse);
      if (verdict.difference) {
        const smallest = await shrink(query, async (smaller) => (await judge(smaller, session, peers)).difference);
        const { difference = verdict.difference } = await judge(smallest, session, peers);
        report(`query ${number} (${session.name}): ${difference}\n  ${smallest.sql}`);
      }
      progress?.(number - first + 1, counts);
    }
    return counts;
  } finally {
    await Promise.all([(await starting).stop(), ...peers.map((peer) => peer.close?.())]);
  }
}
