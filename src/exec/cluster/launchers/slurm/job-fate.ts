// Reads from squeue's record, and from a job's output, what has become of its executor.
import { open } from 'node:fs/promises';
import type { JobRecord } from './commands.js';

const TAIL_BYTES = 16 * 1024;

/** COMPLETING is not among them: a job that was cancelled, or met its time limit, is in that state while it drains. */
const ENDINGS: Readonly<Record<string, string>> = {
  BOOT_FAIL: 'could not be launched',
  CANCELLED: 'was cancelled',
  COMPLETED: 'ended',
  DEADLINE: 'met its deadline',
  FAILED: 'failed',
  NODE_FAIL: 'lost its node',
  OUT_OF_MEMORY: 'ran out of memory; raise spark.executor.memoryOverhead',
  PREEMPTED: 'was preempted',
  SPECIAL_EXIT: 'was put on hold after it ended',
  TIMEOUT: 'met its time limit',
};

/** Reasons to be pending that no wait removes. */
const DEAD_END =
  /^(BadConstraints|DependencyNeverSatisfied|Invalid(Account|QOS)|(Account|QOS)NotAllowed|Partition(Config|TimeLimit)|(Assoc|QOS)Max\w*PerJob\w*|launch failed.*)$/;

function exitOf(status: string): string {
  const [code, signal] = status.includes(':') ? status.split(':').map(Number) : [+status >> 8, +status & 0x7f];
  return signal ? ` by signal ${signal}` : code ? ` with exit code ${code}` : '';
}

/** How it ended, or why it will never begin. The text goes on from the job's id. */
export function endOf({ state, exitStatus, node, reason }: JobRecord): string | undefined {
  if (state === 'PENDING' && DEAD_END.test(reason)) {
    const hint =
      reason === 'PartitionConfig' ? '; it asks for more time, or more of a node, than its partition allows' : '';
    return `can never start: ${reason}${hint}`;
  }
  if (!(state in ENDINGS)) return undefined;
  return `${node ? `on ${node} ` : ''}${ENDINGS[state]}${state === 'FAILED' ? exitOf(exitStatus) : ''}`;
}

/** Undefined if there is no such file. */
export async function tailOf(path: string): Promise<string | undefined> {
  const file = await open(path).catch(() => undefined);
  try {
    if (!file) return undefined;
    const position = Math.max(0, (await file.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(TAIL_BYTES), { position });
    return buffer.toString('utf8', 0, bytesRead);
  } catch {
    return '';
  } finally {
    await file?.close().catch(() => {});
  }
}
