import {
  booleanSetting,
  bytesSetting,
  choiceSetting,
  durationSetting,
  integerSetting,
  MB,
  realSetting,
  textSetting,
} from './kinds.js';

const PORT = { max: 65535 };
const EXECUTORS = { max: 10_000 };

/** How the driver and its executors reach each other, and how many there are. Fixed when the server starts. */
export const CLUSTER_SETTINGS = {
  'spark.driver.bindAddress': textSetting(
    '',
    'Where the driver listens for executors; by default `spark.driver.host`, or else loopback under `--master local` and every address under the others.',
  ),
  'spark.driver.host': textSetting('', "What a cluster manager's executors dial; by default, this machine's name."),
  'spark.driver.port': integerSetting(0, 'The port that executors dial; 0 for any free one.', PORT),
  'spark.driver.drainTimeout': durationSetting(
    25_000,
    'How long running statements may go on after the server gets SIGTERM; 0 to stop at once.',
  ),
  'spark.blockManager.port': integerSetting(
    0,
    'The port on which an executor serves blocks, or the first free one of the 16 after it; 0 for any free one.',
    PORT,
  ),
  'spark.ssl.rpc.enabled': choiceSetting(
    'auto',
    'Use TLS between the driver and executors, and among executors; `auto` does if the driver listens beyond loopback.',
    ['auto', 'true', 'false'],
  ),
  'spark.executor.heartbeatInterval': durationSetting(1000, 'How often an executor reports to the driver.'),
  'spark.network.timeout': durationSetting(
    15_000,
    'An executor that is silent for this long is replaced, and a request to it for blocks fails.',
  ),
  'spark.executor.memoryOverhead': bytesSetting(
    0,
    'What Kubernetes or Slurm is asked for beyond `--executor-memory`; 0 for a tenth, and at least 256MB and 128MB a core.',
  ),
  'spark.executor.decommission.forceKillTimeout': durationSetting(
    25_000,
    'How long an executor may drain after SIGTERM.',
  ),
  'spark.scheduler.maxRegisteredResourcesWaitingTime': durationSetting(
    30_000,
    'With `--executors 0`, queries fail once there has been no executor for this long.',
  ),
  'spark.shuffle.readHostLocalDisk': booleanSetting(
    true,
    "The executors of `--master local` open each other's files, and use no connection.",
  ),
  'spark.shuffle.compress': booleanSetting(true, 'Compress blocks that go from one executor to another, with Snappy.'),
  'spark.reducer.maxSizeInFlight': bytesSetting(
    16 * MB,
    'How much a task asks of other executors ahead of its reading, for each input.',
    { min: 64 * 1024, max: 1024 * MB },
  ),
  'spark.shuffle.io.maxRetries': integerSetting(
    1,
    'How often a request for blocks is sent again when its connection breaks.',
    { max: 100 },
  ),
  'spark.dynamicAllocation.enabled': booleanSetting(false, 'Launch executors as tasks wait, and dismiss idle ones.'),
  'spark.dynamicAllocation.minExecutors': integerSetting(0, 'The fewest executors.', EXECUTORS),
  'spark.dynamicAllocation.initialExecutors': integerSetting(
    0,
    'The executors at the start, if that is more than the fewest.',
    EXECUTORS,
  ),
  'spark.dynamicAllocation.maxExecutors': integerSetting(0, 'The most executors; 0 for `--executors`.', EXECUTORS),
  'spark.dynamicAllocation.executorAllocationRatio': realSetting(1, 'The slots wanted for each task.', {
    min: 0.001,
    max: 1,
  }),
  'spark.dynamicAllocation.schedulerBacklogTimeout': durationSetting(
    1000,
    'How long tasks wait before an executor is added. The first is added at once.',
  ),
  'spark.dynamicAllocation.sustainedSchedulerBacklogTimeout': durationSetting(
    0,
    'How long they wait before each further round, which adds twice as many; 0 for the same time.',
  ),
  'spark.dynamicAllocation.executorIdleTimeout': durationSetting(
    60_000,
    'An executor is dismissed after this long with no task, unless a running query needs its output.',
  ),
  'spark.dynamicAllocation.cachedExecutorIdleTimeout': durationSetting(
    0,
    'The same for one that holds part of a cached table; 0 for never.',
  ),
};
