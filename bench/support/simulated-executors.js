// Many executors in one process. Each has a real connection to the driver, and answers a task without doing it.
// Arguments: the driver's port, and how many. It tells its parent when all have joined, and how many tasks they had.
import { deserialize, serialize } from 'node:v8';
import { Channel } from '../../dist/exec/cluster/link/channel.js';
import { dial } from '../../dist/exec/cluster/link/dial.js';
import { givenSecret } from '../../dist/exec/cluster/secret.js';
import { resultToSend } from '../../dist/exec/executor/sent-result.js';
import { noMetrics } from '../../dist/exec/executor/task-spec.js';
import { nodesOf } from '../../dist/planner/logical/tree.js';
import { partitionCount } from '../../dist/planner/physical/nodes.js';

const BLOCK_BYTES = 64 * 1024;

let tasks = 0;

/** As a real task's: figures for every operator, and under an exchange a block for every partition. */
function resultOf({ plan }, { queryId, attemptId }) {
  const metrics = new Map(nodesOf(plan).map(({ node }) => [node, { ...noMetrics(), rows: 1000, milliseconds: 1 }]));
  if (plan.kind !== 'exchange') return { metrics, cacheUsage: new Map() };
  const run = Float64Array.from({ length: partitionCount(plan.partitioning) + 1 }, (_, i) => i * BLOCK_BYTES);
  const output = { path: `/scratch/bulti-executor-host-1-abcdef/${queryId}/${attemptId}-0`, runs: [run], rows: 1e6 };
  return { metrics, cacheUsage: new Map(), output };
}

async function join(port, number) {
  const options = { key: givenSecret(), greeting: { pid: process.pid }, deadline: 60_000 };
  const stages = new Map();
  const channel = new Channel(await dial({ host: '127.0.0.1', port }, options), {
    closed: () => process.exit(),
    message({ kind, config, slot, order }, payload) {
      if (kind === 'welcome') {
        channel.send({ kind: 'settled', scratchDirectory: '', host: `executor-${number}`, port: 1 });
        for (let core = 0; core < config.cores; core++) channel.send({ kind: 'slotReady', slot: core });
        setInterval(() => channel.send({ kind: 'heartbeat', residentBytes: 0 }), config.heartbeatInterval);
      } else if (order?.kind === 'stage') {
        stages.set(order.stageKey, deserialize(payload));
      } else if (order?.kind === 'launch') {
        tasks++;
        const result = resultOf(stages.get(order.stageKey), order.attempt);
        channel.send({ kind: 'report', slot, report: { kind: 'finished' } }, serialize(resultToSend(result)));
      }
    },
  });
}

const [port, count] = process.argv.slice(2).map(Number);
await Promise.all(Array.from({ length: count }, (_, number) => join(port, number)));
process.on('message', () => process.send(tasks)).send(0);
