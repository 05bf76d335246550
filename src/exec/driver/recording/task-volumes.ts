import type { Volumes } from '../../../catalog/history/records.js';
import { noVolumes } from '../../../catalog/history/volumes.js';
import { nodesOf } from '../../../planner/logical/tree.js';
import { isBroadcast } from '../../../planner/physical/nodes.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import type { TaskResult } from '../../executor/task-spec.js';
import { bytesOf } from '../../shuffle/block-file.js';

const isShuffle = (node: PhysicalPlan): boolean => 'partitioning' in node && node.partitioning.kind !== 'broadcast';

/** Gives the function that sums up a task of this stage. As in Spark, a broadcast does not count as a shuffle. */
export function volumesOfTasks(plan: PhysicalPlan): (result: TaskResult) => Volumes {
  const nodes = nodesOf(plan);
  const numbersOf = (isWanted: (node: PhysicalPlan) => boolean) =>
    new Set(nodes.filter(isWanted).map(({ node }) => node));
  const ranges = numbersOf(({ kind }) => kind === 'range');
  const scans = numbersOf(({ kind }) => kind === 'scan');
  // A join that was switched to a broadcast reads the whole of what was written as a shuffle.
  const readWhole = nodes.flatMap((node) => (node.kind === 'join' && isBroadcast(node) ? node[node.build] : []));
  const reads = numbersOf((node) => node.kind === 'stageRead' && isShuffle(node) && !readWhole.includes(node));
  const writesShuffle = plan.kind === 'exchange' && isShuffle(plan);
  return ({ metrics, output }) => {
    const volumes = noVolumes();
    for (const [node, { rows, rowsRead, bytesRead, spilledBytes }] of metrics) {
      volumes.spilledBytes += spilledBytes;
      if (ranges.has(node)) volumes.inputRows += rows;
      else if (scans.has(node)) {
        volumes.inputRows += rowsRead;
        volumes.inputBytes += bytesRead;
      } else if (reads.has(node)) {
        volumes.shuffleReadRows += rows;
        volumes.shuffleReadBytes += bytesRead;
      }
    }
    if (output && writesShuffle) {
      volumes.shuffleWriteRows = output.rows;
      volumes.shuffleWriteBytes = bytesOf(output);
    }
    return volumes;
  };
}
