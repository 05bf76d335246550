import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { serialize } from 'node:v8';
import { SqlError } from '../../catalog/errors.js';
import type { Settings } from '../../catalog/settings.js';
import { log, withoutSecrets } from '../log.js';
import { ExecutorOutput } from './executor-output.js';
import { Gate, refuse } from './gate.js';
import { localLauncher, type LaunchedProcess, type Launcher } from './launcher.js';
import { SECRET_VARIABLE, type Hello } from './protocol.js';
import { RemoteExecutor, type ExecutorInfo } from './remote-executor.js';
import { createScratchFolder, removeScratchFolder, removeStaleScratch } from './scratch.js';
import type { Slot } from './slot.js';

export type { ExecutorInfo };

export interface ClusterOptions {
  readonly executors: number;
  readonly executorCores: number;
  /** Bytes, split evenly among an executor's slots. */
  readonly executorMemory: number;
  readonly scratchDirectory: string;
  readonly settings: Settings;
  /** The file URL of a module that exports `createTaskRunner`; by default, the engine's. */
  readonly runnerModule?: string;
  readonly launcher?: Launcher;
}

const MIN_START_TIMEOUT = 10_000;
const FIRST_BACKOFF = 100;
const MAX_BACKOFF = 5000;
/** With no executor left, queries wait through this many failed starts of each before they fail. */
const STARTS_BEFORE_FAILING = 3;
/** How many dead executors can still be looked at. */
const RETAINED_DEAD = 20;

/** One of the configured executors' places, which is filled again whenever its executor dies. */
interface Seat {
  failedStarts: number;
  retry?: NodeJS.Timeout;
  /** The last executor that ran in it. */
  holder?: string;
}

/** Keeps the configured number of executors alive. */
export class Cluster {
  /** The live ones. */
  slots: readonly Slot[] = [];
  /** Where executors dial, as HOST:PORT. */
  address = '';
  /** Executors that had started, and died. */
  losses = 0;

  private readonly secret = process.env[SECRET_VARIABLE] || randomBytes(32).toString('hex');
  private readonly gate: Gate;
  private readonly seats: Seat[];
  private readonly members = new Map<string, RemoteExecutor>();
  private readonly dead: RemoteExecutor[] = [];
  private readonly cleanups = new Set<Promise<void>>();
  private readonly listeners = new Set<() => void>();
  private watchdog: NodeJS.Timeout | undefined;
  private lastExecutorId = 0;
  private startFailure: string | undefined;
  private hasFilledSeats = false;
  private closed = false;

  private constructor(private readonly options: ClusterOptions) {
    const deadline = options.settings['spark.network.timeout'];
    this.gate = new Gate({ secret: this.secret, deadline, admit: (socket, hello) => this.admit(socket, hello) });
    this.seats = Array.from({ length: options.executors }, () => ({ failedStarts: 0 }));
  }

  static async start(options: ClusterOptions): Promise<Cluster> {
    const { settings } = options;
    const interval = settings['spark.executor.heartbeatInterval'];
    if (interval < 1 || interval * 2 > settings['spark.network.timeout']) {
      const message = 'spark.executor.heartbeatInterval must be above 0, and at most half of spark.network.timeout';
      throw new SqlError('22023', message);
    }
    const cluster = new Cluster(options);
    try {
      cluster.address = await cluster.gate.open(settings['spark.driver.port']);
      cluster.watchdog = setInterval(() => cluster.killSilent(interval), interval);
      await Promise.all([cluster.fillSeats(), removeStaleScratch(options.scratchDirectory)]);
      cluster.hasFilledSeats = true;
      return cluster;
    } catch (error) {
      await cluster.close();
      throw error;
    }
  }

  /** As configured, whatever is alive just now. */
  get slotCount(): number {
    return this.options.executors * this.options.executorCores;
  }

  /** Why waiting for a slot is useless, if it is. */
  get outage(): SqlError | undefined {
    if (this.slots.length > 0) return undefined;
    if (this.closed) return new SqlError('57P01', 'the server is shutting down');
    const hasStarted = [...this.members.values()].some((executor) => executor.state === 'alive');
    if (hasStarted || this.seats.some((seat) => seat.failedStarts < STARTS_BEFORE_FAILING)) return undefined;
    return new SqlError('53000', `no executor is running: ${this.startFailure ?? 'none is configured'}`);
  }

  executors(): ExecutorInfo[] {
    return [...this.members.values()].map((executor) => executor.info());
  }

  /** The last few, oldest first. */
  deadExecutors(): ExecutorInfo[] {
    return this.dead.map((executor) => executor.info());
  }

  outputOf(executorId: string): string[] | undefined {
    return (this.members.get(executorId) ?? this.dead.find((each) => each.info().id === executorId))?.output.lines;
  }

  slotIds(): string[] {
    return this.slots.map((slot) => slot.id);
  }

  isAlive(executorId: string): boolean {
    return this.members.has(executorId);
  }

  /** Reaches each slot's runner before any task that is launched later. */
  notifyAll(message: unknown): void {
    const bytes = serialize(message);
    for (const executor of this.members.values()) executor.notify(bytes);
  }

  /** Has these executors drop what they keep for a query, none of whose tasks may still be running. */
  endQuery(queryId: number, executorIds: Iterable<string>): void {
    for (const id of executorIds) this.members.get(id)?.endQuery(queryId);
  }

  /** `listener` is called when `slots` or `outage` may have changed. */
  onChange(listener: () => void): void {
    this.listeners.add(listener);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.watchdog);
    this.gate.close();
    for (const seat of this.seats) clearTimeout(seat.retry);
    this.changed();
    for (const executor of this.members.values()) executor.kill('the server is shutting down');
    await Promise.all(this.cleanups);
  }

  private fillSeats(): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = () => {
        if (this.startFailure) reject(new SqlError('53000', this.startFailure));
        else if (this.slots.length >= this.slotCount) resolve();
        else return;
        this.listeners.delete(check);
      };
      this.listeners.add(check);
      for (const seat of this.seats) this.fill(seat);
      check();
    });
  }

  private fill(seat: Seat): void {
    if (this.closed) return;
    const { launcher = localLauncher } = this.options;
    try {
      this.add(seat, (executorId, output) =>
        launcher.launch({ executorId, output, driver: this.address, secret: this.secret }),
      );
    } catch (error) {
      this.retryLater(seat, (error as Error).message);
      this.changed();
    }
  }

  private retryLater(seat: Seat, reason: string): void {
    if (this.closed) return;
    this.startFailure = `an executor could not start: ${reason}`;
    // The first start's failure is the command's own error.
    if (this.hasFilledSeats) log.write('error', 'executor could not start', { reason: withoutSecrets(reason) });
    seat.retry = setTimeout(() => this.fill(seat), Math.min(FIRST_BACKOFF * 2 ** seat.failedStarts++, MAX_BACKOFF));
  }

  /** An executor that joins by itself has no seat, and is not replaced. */
  private add(seat?: Seat, launch?: (executorId: string, output: ExecutorOutput) => LaunchedProcess): RemoteExecutor {
    const { executorCores: cores, executorMemory, runnerModule, settings } = this.options;
    const executorId = String(++this.lastExecutorId);
    const config = {
      executorId,
      cores,
      slotMemoryBytes: Math.floor(executorMemory / cores),
      scratchDirectory: createScratchFolder(this.options.scratchDirectory),
      heartbeatInterval: settings['spark.executor.heartbeatInterval'],
      runnerModule,
    };
    const output = new ExecutorOutput(executorId);
    let launched: LaunchedProcess | undefined;
    try {
      launched = launch?.(executorId, output);
    } catch (error) {
      this.track(removeScratchFolder(config.scratchDirectory));
      throw error;
    }
    let hasStarted = false;
    const executor: RemoteExecutor = new RemoteExecutor(config, launched, output, {
      changed: () => this.changed(),
      started: () => {
        hasStarted = true;
        const fields = { executorId, pid: executor.info().pid, replaces: seat?.holder };
        if (fields.replaces) log.write('warn', 'executor replaced', fields);
        else log.write('info', 'executor started', fields);
        if (seat) [seat.failedStarts, seat.holder] = [0, executorId];
      },
      died: (reason) => {
        this.members.delete(executorId);
        if (this.dead.push(executor) > RETAINED_DEAD) this.dead.shift();
        if (hasStarted && !this.closed) {
          this.losses++;
          log.write('warn', 'executor lost', { executorId, reason: withoutSecrets(reason) });
        }
        this.track(executor.removeFiles());
        if (seat && hasStarted) this.fill(seat);
        else if (seat) this.retryLater(seat, reason);
      },
    });
    this.members.set(executorId, executor);
    return executor;
  }

  private admit(socket: Socket, hello: Hello): void {
    try {
      const executor = hello.executorId === undefined ? this.add() : this.members.get(hello.executorId);
      if (!executor || executor.connected) throw new Error(`executor ${hello.executorId} is not expected`);
      executor.connect(socket, hello);
    } catch (error) {
      refuse(socket, (error as Error).message);
    }
  }

  /** Silence is counted in ticks, not by the clock: however long the driver itself stalls, that is one tick. */
  private killSilent(tick: number): void {
    const timeout = this.options.settings['spark.network.timeout'];
    for (const executor of [...this.members.values()]) {
      const starting = executor.state === 'starting';
      const limit = starting ? Math.max(timeout, MIN_START_TIMEOUT) : timeout;
      executor.silence += tick;
      if (executor.silence > limit) executor.kill(`it was ${starting ? 'not ready after' : 'silent for'} ${limit} ms`);
    }
  }

  private track(cleanup: Promise<void>): void {
    this.cleanups.add(cleanup);
    void cleanup.then(() => this.cleanups.delete(cleanup));
  }

  private changed(): void {
    this.slots = this.closed ? [] : [...this.members.values()].flatMap((executor) => [...executor.slots.values()]);
    for (const listener of this.listeners) listener();
  }
}
