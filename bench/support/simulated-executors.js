// Many executors in one process. Each has real connections to the driver, and answers a task without doing it.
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

const connect = (port, greeting) =>
  dial({ host: '127.0.0.1', port }, { key: givenSecret(), greeting, deadline: 60_000 });

async function openSlot(port, greeting) {
  const stages = new Map();
  const channel = new Channel(await connect(port, greeting), {
    closed: () => process.exit(),
    message(order, payload) {
      if (order.kind === 'stage') stages.set(order.stageKey, deserialize(payload));
      if (order.kind !== 'launch') return;
      tasks++;
      channel.send({ kind: 'finished' }, serialize(resultToSend(resultOf(stages.get(order.stageKey), order.attempt))));
    },
  });
}

async function join(port, number) {
  const channel = new Channel(await connect(port, { pid: process.pid }), {
    closed: () => process.exit(),
    async message({ kind, config }) {
      if (kind !== 'welcome') return;
      channel.send({ kind: 'settled', scratchDirectory: '', host: `executor-${number}`, port: 1 });
      setInterval(() => channel.send({ kind: 'heartbeat', residentBytes: 0 }), config.heartbeatInterval);
      for (let slot = 0; slot < config.cores; slot++) {
        await openSlot(port, { applicationId: config.blocks.applicationId, executorId: config.executorId, slot });
        channel.send({ kind: 'slotReady', slot });
      }
    },
  });
}

const [port, count] = process.argv.slice(2).map(Number);
await Promise.all(Array.from({ length: count }, (_, number) => join(port, number)));
process.on('message', () => process.send(tasks)).send(0);
