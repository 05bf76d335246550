import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_SETTINGS } from '../../dist/catalog/settings/settings.js';
import { Cluster } from '../../dist/exec/cluster/cluster.js';
import { Scheduler } from '../../dist/exec/driver/scheduler/scheduler.js';

export const MB = 2 ** 20;
export const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'bulti-cluster-'));
export const range = (count) => Array.from({ length: count }, (_, index) => index);

export async function until(condition) {
  const deadline = Date.now() + 20_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `never came true: ${condition}`);
    await sleep(5);
  }
}

/** An orphan that nobody has reaped counts as gone. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export const clusterOptions = (scratchDirectory, { conf, ...options } = {}) => ({
  executors: 2,
  executorCores: 1,
  executorMemory: 64 * MB,
  scratchDirectory,
  settings: { ...DEFAULT_SETTINGS, ...conf },
  runnerModule: new URL('./runner.js', import.meta.url).href,
  ...options,
});

/** A cluster for the tests of the enclosing `describe`. Each test finds it whole and idle, with a new scheduler. */
export function useCluster(options = {}) {
  const queries = [];
  let names = 0;
  const rig = {
    newScheduler(conf) {
      rig.scheduler = new Scheduler(rig.cluster, { ...DEFAULT_SETTINGS, ...conf });
    },
    async admit(conf, signal) {
      const query = await rig.scheduler.admit({ settings: { ...DEFAULT_SETTINGS, ...conf }, signal });
      queries.push(query);
      return query;
    },
    /** A task whose input has `until: gate.path` runs until the gate is opened. */
    gate() {
      const path = join(rig.folder, `gate-${++names}`);
      return { path, open: () => writeFileSync(path, '') };
    },
    /** `input` is also told which attempt at the index it is for, from 1. `events` gives the indexes logged. */
    tasks(count, input = () => ({}), rest = {}) {
      const log = join(rig.folder, `log-${++names}`);
      const attempts = new Map();
      writeFileSync(log, '');
      return {
        stageId: names,
        stage: { log },
        count,
        input(index) {
          attempts.set(index, (attempts.get(index) ?? 0) + 1);
          return input(index, attempts.get(index));
        },
        attempts,
        events: (event) =>
          [...readFileSync(log, 'utf8').matchAll(new RegExp(`^${event} (\\d+)$`, 'gm'))].map((match) => +match[1]),
        ...rest,
      };
    },
    total: (field) => rig.cluster.executors().reduce((sum, executor) => sum + executor[field], 0),
    whole: () => until(() => rig.cluster.slotIds().length === rig.cluster.slotCount && rig.total('runningTasks') === 0),
  };
  before(async () => {
    rig.folder = temporaryFolder();
    rig.scratch = join(rig.folder, 'scratch');
    rig.cluster = await Cluster.start(clusterOptions(rig.scratch, options));
  });
  beforeEach(async () => {
    await rig.whole();
    rig.newScheduler();
  });
  afterEach(() => queries.splice(0).forEach((query) => query.end()));
  after(async () => {
    await rig.cluster.close();
    rmSync(rig.folder, { recursive: true });
  });
  return rig;
}

export function withEnvironment(name, value) {
  const earlier = process.env[name];
  before(() => void (process.env[name] = value));
  after(() => void (earlier === undefined ? delete process.env[name] : (process.env[name] = earlier)));
}
