import type { ClusterOptions } from './cluster.js';
import type { ExecutorConfig, Hello } from './protocol.js';
import type { Site } from './site.js';

/** An executor outwaits the driver's own limit, so that the driver is the one to decide. */
const DRIVER_TIMEOUT_FACTOR = 2;

export const MIN_MEMORY_PER_CORE = 32 * 2 ** 20;

interface Newcomer extends Pick<Hello, 'cores' | 'memoryBytes'> {
  readonly executorId: string;
  /** A process of the driver's own, which ends with it and has its disk. */
  readonly isChild: boolean;
}

/** An executor may name its cores or its memory alone, and the driver's flags then give the other. */
export function misfitOf(options: ClusterOptions, hello: Hello): string | undefined {
  const { cores = options.executorCores, memoryBytes = options.executorMemory } = hello;
  if (memoryBytes >= cores * MIN_MEMORY_PER_CORE) return undefined;
  const megabytes = Math.floor(memoryBytes / 2 ** 20);
  return `${megabytes}m is too little for ${cores} cores, each of which needs 32m: raise --memory, or lower --cores`;
}

export function executorConfig(options: ClusterOptions, site: Site, newcomer: Newcomer): ExecutorConfig {
  const { settings, runnerModule } = options;
  const { executorId, isChild, cores = options.executorCores, memoryBytes = options.executorMemory } = newcomer;
  const timeout = settings['spark.network.timeout'];
  return {
    executorId,
    cores,
    runnerModule,
    slotMemoryBytes: Math.floor(memoryBytes / cores),
    scratchRoot: isChild ? options.scratchDirectory : settings['spark.local.dir'],
    sharesDisk: isChild && settings['spark.shuffle.readHostLocalDisk'],
    heartbeatInterval: settings['spark.executor.heartbeatInterval'],
    driverTimeout: isChild ? 0 : DRIVER_TIMEOUT_FACTOR * timeout,
    drainTimeout: settings['spark.executor.decommission.forceKillTimeout'],
    blocks: {
      applicationId: site.applicationId,
      tls: site.tls,
      driverBindAddress: site.bindAddress,
      timeout,
      port: settings['spark.blockManager.port'],
      compress: settings['spark.shuffle.compress'],
      maxBytesInFlight: settings['spark.reducer.maxSizeInFlight'],
      retries: settings['spark.shuffle.io.maxRetries'],
    },
  };
}
