import type { ExecutorConfig } from '../cluster/protocol.js';
import type { Peering } from '../shuffle/network/peering.js';

/** What a slot's thread is started with. */
export interface SlotConfig extends Pick<ExecutorConfig, 'executorId' | 'slotMemoryBytes' | 'runnerModule'> {
  readonly scratchDirectory: string;
  readonly peering: Peering;
  /** These two are set only in a process for users' JavaScript. */
  readonly cacheDirectory?: string;
  readonly heapMegabytes?: number;
}
