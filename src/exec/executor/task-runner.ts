import { join } from 'node:path';
import type { SlotOptions, TaskRunner } from '../cluster/task.js';
import { collectAllGarbage } from '../garbage.js';
import { Workspace } from '../memory/workspace.js';
import { TableCache } from '../operators/scan/table-cache.js';
import { enterTask } from '../storage/thread-context.js';
import { resultToSend } from './sent-result.js';
import { receiveStage, type SentStage } from './sent-stage.js';
import { TaskRun } from './task.js';
import type { DropCache, TaskResult, TaskSpec } from './task-spec.js';

/** Pages that were once touched stay resident. Past this many bytes, an idle slot starts again with fresh memory. */
const IDLE_BYTES_KEPT = 16 * 2 ** 20;

export function createTaskRunner({ memoryBytes, scratchDirectory, cacheDirectory }: SlotOptions): TaskRunner {
  const furnish = () => {
    const workspace = new Workspace(memoryBytes);
    return { workspace, tableCache: new TableCache(workspace, cacheDirectory ?? join(scratchDirectory, 'cache')) };
  };
  let slot = furnish();
  const keyOf = (queryId: number): string => `query ${queryId}`;

  return {
    start({ queryId, attemptId }, sent, input, checkCancelled) {
      const stage = receiveStage(sent as SentStage);
      const directory = join(scratchDirectory, String(queryId));
      const home = { ...slot, queryKey: keyOf(queryId), directory, filePrefix: String(attemptId), checkCancelled };
      enterTask({ settings: stage.settings, scratchDirectory, checkCancelled });
      const task = new TaskRun(home, stage, input as TaskSpec);
      return {
        step() {
          const step = task.step();
          return step.done ? { done: true, result: resultToSend(step.result as TaskResult) } : step;
        },
        close: () => task.close(),
      };
    },
    endQuery: (queryId) => slot.workspace.cache.drop(keyOf(queryId)),
    notify: (message) => slot.tableCache.drop((message as DropCache).dropCache),
    idle() {
      const { used, highWater } = slot.workspace.memory;
      if (used > 0 || highWater <= IDLE_BYTES_KEPT || slot.tableCache.usage().size > 0) return;
      slot = furnish();
      // The old memory goes back to the system only when it is collected, which an idle thread may put off for long.
      setImmediate(collectAllGarbage);
    },
  };
}
