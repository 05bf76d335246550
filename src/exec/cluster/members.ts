import { log, withoutSecrets } from '../log.js';
import type { ExecutorOutput } from './executor-output.js';
import type { LaunchedProcess } from './launchers/launcher.js';
import type { ExecutorConfig } from './protocol.js';
import { type Death, RemoteExecutor } from './remote-executor.js';
import type { Slot } from './slot.js';
import type { Staffing } from './staffing.js';

/** For the slots of an executor that has dialled. */
const MIN_READY_TIMEOUT = 10_000;
/** How many dead executors can still be looked at. */
const RETAINED_DEAD = 20;

export interface MembersListener {
  /** An executor's state or its slots changed. */
  changed(): void;
  freed(slot: Slot): void;
  died(executor: RemoteExecutor): void;
}

/** Follows each executor from its launch, or its arrival, to its death. */
export class Members {
  /** The last few, oldest first. */
  readonly dead: RemoteExecutor[] = [];
  /** Executors that had started, and died unasked. */
  losses = 0;

  private readonly byId = new Map<string, RemoteExecutor>();
  private lastId = 0;

  constructor(
    private readonly staffing: Staffing,
    private readonly listener: MembersListener,
  ) {}

  get all(): RemoteExecutor[] {
    return [...this.byId.values()];
  }

  get(executorId: string): RemoteExecutor | undefined {
    return this.byId.get(executorId);
  }

  newId(): string {
    return String(++this.lastId);
  }

  enrol(config: ExecutorConfig, launched: LaunchedProcess | undefined, output: ExecutorOutput): RemoteExecutor {
    const { executorId } = config;
    const executor: RemoteExecutor = new RemoteExecutor(config, launched, output, {
      changed: () => this.listener.changed(),
      freed: (slot) => this.listener.freed(slot),
      started: () => {
        const fields = { executorId, pid: executor.info().pid, replaces: this.staffing.started(executor) };
        if (fields.replaces) log.write('warn', 'executor replaced', fields);
        else log.write('info', 'executor started', fields);
      },
      beganToDrain: () => {
        log.write('info', 'executor draining', { executorId });
        this.staffing.left(executor);
        dismissIfDrained(executor);
      },
      died: (death) => this.bury(executor, death),
    });
    this.byId.set(executorId, executor);
    return executor;
  }

  endQuery(queryId: number, executorId: string): void {
    const executor = this.byId.get(executorId);
    executor?.endQuery(queryId);
    if (executor) dismissIfDrained(executor);
  }

  /** Time is counted in ticks, not by the clock: however long the driver itself stalls, that is one tick. */
  watch(tick: number, limits: { readonly toDial: number; readonly silence: number }): void {
    for (const executor of this.all) {
      const startLimit = executor.connected ? Math.max(limits.silence, MIN_READY_TIMEOUT) : limits.toDial;
      const limit = executor.state === 'starting' ? startLimit : limits.silence;
      executor.silence += tick;
      if (executor.silence > limit) executor.giveUp(limit);
      else dismissIfDrained(executor);
    }
  }

  private bury(executor: RemoteExecutor, death: Death): void {
    this.byId.delete(executor.id);
    if (this.dead.push(executor) > RETAINED_DEAD) this.dead.shift();
    if (death.stateBefore !== 'starting') {
      const fields = { executorId: executor.id, reason: withoutSecrets(death.reason) };
      if (!death.wasDismissed) this.losses++;
      if (death.wasDismissed) log.write('info', 'executor dismissed', fields);
      else log.write('warn', 'executor lost', fields);
    }
    this.listener.died(executor);
    this.staffing.left(executor, death);
  }
}

function dismissIfDrained(executor: RemoteExecutor): void {
  if (executor.state === 'draining' && executor.spareSince !== undefined) executor.dismiss('it was told to stop');
}
