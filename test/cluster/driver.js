// A driver to be killed: its executors are stuck in a WebAssembly loop and in a system call. Prints their pids.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Cluster } from '../../dist/exec/cluster/cluster.js';
import { Scheduler } from '../../dist/exec/driver/scheduler/scheduler.js';
import { clusterOptions, until } from './harness.js';

const options = clusterOptions(process.argv[2]);
const cluster = await Cluster.start(options);
const query = await new Scheduler(cluster, options.settings).admit(options);
query.run({
  stageId: 1,
  stage: {},
  count: 2,
  input: (index) => ({ writeFile: true, fault: ['spin', 'block'][index] }),
});
const [spinning, blocked] = cluster.executors().map(({ scratchDirectory }) => join(scratchDirectory, String(query.id)));
await until(() => existsSync(spinning) && existsSync(join(blocked, 'blocked')));
console.log(JSON.stringify(cluster.executors().map(({ pid }) => pid)));
