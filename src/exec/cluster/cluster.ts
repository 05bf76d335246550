import type { Socket } from 'node:net';
import { serialize } from 'node:v8';
import { SqlError } from '../../catalog/errors.js';
import type { Settings } from '../../catalog/settings/settings.js';
import { log } from '../log.js';
import { executorConfig, misfitOf } from './executor-config.js';
import { ExecutorOutput } from './executor-output.js';
import { openLauncher } from './launchers/index.js';
import type { Launcher } from './launchers/launcher.js';
import { formatAddress } from './link/address.js';
import { Gate } from './link/gate.js';
import { sayLast } from './link/last-words.js';
import { Members } from './members.js';
import { type PoolBounds, poolBounds } from './pool-bounds.js';
import type { DriverMessage, Hello, SlotHello } from './protocol.js';
import type { ExecutorInfo, RemoteExecutor } from './remote-executor.js';
import { removeStaleScratch } from './scratch.js';
import { type Site, siteOf } from './site.js';
import type { Slot } from './slot.js';
import { SlotRoster } from './slot-roster.js';
import { Staffing } from './staffing.js';

export type { ExecutorInfo };

export interface ClusterOptions {
  /** `local` by default. */
  readonly master?: string;
  readonly executors: number;
  readonly executorCores: number;
  /** Bytes, split evenly among an executor's slots. */
  readonly executorMemory: number;
  readonly dataDirectory: string;
  readonly scratchDirectory: string;
  readonly settings: Settings;
  /** The file URL of a module that exports `createTaskRunner`; by default, the engine's. */
  readonly runnerModule?: string;
}

/** Each failed start costs a cluster manager a job's record, or a pull of an image. */
const LONGEST_MANAGER_BACKOFF = 30_000;

/** The executors of one driver: those that it has launched, and those that joined by themselves. */
export class Cluster {
  readonly roster = new SlotRoster();
  readonly staffing = new Staffing(() => this.launch());
  /** Where executors dial, as HOST:PORT. */
  address = '';

  private readonly gate: Gate<Hello | SlotHello>;
  private readonly members = new Members(this.staffing, {
    changed: () => this.changed(),
    freed: (slot) => this.roster.freed(slot),
    died: (executor) => this.clearAfter(executor),
  });
  private readonly cleanups = new Set<Promise<void>>();
  private readonly listeners = new Set<() => void>();
  private watchdog: NodeJS.Timeout | undefined;
  /** For how long no executor has been there, in milliseconds. */
  private emptiness = 0;
  private closed = false;

  private constructor(
    readonly options: ClusterOptions,
    readonly bounds: PoolBounds,
    private readonly site: Site,
    private readonly launcher: Launcher,
  ) {
    this.gate = new Gate({
      key: site.secret,
      tls: site.tls,
      deadline: options.settings['spark.network.timeout'],
      admit: ({ socket, greeting }) =>
        'slot' in greeting ? this.admitSlot(socket, greeting) : this.admit(socket, greeting),
      refused: (address, reason) => log.write('warn', 'executor refused', { address, reason }),
    });
  }

  /** Waits for local executors. Those of a cluster manager join when they can, and queries wait for them. */
  static async start(options: ClusterOptions): Promise<Cluster> {
    const { master = 'local', dataDirectory, settings, executorCores: cores, executorMemory: memoryBytes } = options;
    const bounds = poolBounds(settings, options.executors);
    const site = await siteOf(master, settings);
    const { applicationId, secret } = site;
    const launcher = await openLauncher({ master, dataDirectory, applicationId, secret, cores, memoryBytes, settings });
    const cluster = new Cluster(options, bounds, site, launcher);
    try {
      await cluster.open();
      return cluster;
    } catch (error) {
      await cluster.close();
      throw error;
    }
  }

  /** The live ones. */
  get slots(): readonly Slot[] {
    return this.roster.all;
  }

  get losses(): number {
    return this.members.losses;
  }

  /** What to plan for: as many as the pool may grow to, or more if more have joined. */
  get slotCount(): number {
    return Math.max(1, this.bounds.most * this.options.executorCores, this.roster.takers);
  }

  /** A query would find a slot, or have one launched for it. */
  get isReady(): boolean {
    return this.roster.takers > 0 || (this.bounds.least === 0 && this.bounds.most > 0 && !this.outage);
  }

  /** Every executor has the driver's disk, as far as can be known before tasks are placed. */
  get isAllLocal(): boolean {
    return this.launcher.isLocal && this.bounds.most > 0 && this.members.all.every(({ launched }) => launched);
  }

  /** Why waiting for a slot is useless, if it is. */
  get outage(): SqlError | undefined {
    if (this.slots.length > 0) return undefined;
    if (this.closed) return new SqlError('57P01', 'the server is shutting down');
    if (this.members.all.some(({ state }) => state === 'alive')) return undefined;
    if (this.staffing.isHopeless) return new SqlError('53000', `no executor is running: ${this.staffing.startFailure}`);
    const patience = this.options.settings['spark.scheduler.maxRegisteredResourcesWaitingTime'];
    if (this.bounds.most > 0 || this.emptiness < patience) return undefined;
    return new SqlError('53000', 'no executor is running: none has joined', {
      hint: `Start one with: bulti executor --driver ${this.address}`,
    });
  }

  executors(): ExecutorInfo[] {
    return this.members.all.map((executor) => executor.info());
  }

  /** The last few, oldest first. */
  deadExecutors(): ExecutorInfo[] {
    return this.members.dead.map((executor) => executor.info());
  }

  outputOf(executorId: string): string[] | undefined {
    return (this.members.get(executorId) ?? this.members.dead.find(({ id }) => id === executorId))?.output.lines;
  }

  slotIds(): string[] {
    return this.slots.map((slot) => slot.id);
  }

  /** Reaches each slot's runner before any task that is launched later. */
  notifyAll(message: unknown): void {
    const bytes = serialize(message);
    for (const slot of this.slots) slot.notify(bytes);
  }

  /** Has these executors drop what they keep for a query, none of whose tasks may still be running. */
  endQuery(queryId: number, executorIds: Iterable<string>): void {
    for (const id of executorIds) this.members.endQuery(queryId, id);
  }

  /** `listener` is called when `slots` or `outage` may have changed. */
  onChange(listener: () => void): void {
    this.listeners.add(listener);
  }

  async close(): Promise<void> {
    if (!this.closed) {
      this.closed = true;
      clearInterval(this.watchdog);
      this.gate.close();
      this.staffing.aimFor(0);
      this.changed();
      for (const executor of this.members.all) executor.dismiss('the server is shutting down');
      this.track(Promise.all(this.cleanups).then(() => this.launcher.close?.()));
    }
    await Promise.all(this.cleanups);
  }

  private async open(): Promise<void> {
    const { settings, scratchDirectory } = this.options;
    const { bindAddress, host } = this.site;
    const port = await this.gate.open({ host: bindAddress, port: settings['spark.driver.port'] }).catch((cause) => {
      throw new Error(`cannot listen for executors (spark.driver.port): ${(cause as Error).message}`, { cause });
    });
    this.address = formatAddress({ host, port });
    const interval = settings['spark.executor.heartbeatInterval'];
    this.watchdog = setInterval(() => this.watch(interval), interval);
    if (!this.launcher.isLocal) this.staffing.longestBackoff = LONGEST_MANAGER_BACKOFF;
    this.staffing.aimFor(this.bounds.initial);
    await Promise.all([this.launcher.isLocal && this.staffed(), removeStaleScratch(scratchDirectory)]);
    this.staffing.logsFailures = true;
  }

  private staffed(): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = () => {
        const { startFailure, target } = this.staffing;
        if (startFailure) reject(new SqlError('53000', startFailure));
        else if (this.slots.length >= target * this.options.executorCores) resolve();
        else return;
        this.listeners.delete(check);
      };
      this.listeners.add(check);
      check();
    });
  }

  private launch(): RemoteExecutor {
    const executorId = this.members.newId();
    const output = new ExecutorOutput(executorId);
    const flags = ['--driver', this.address, '--launch-id', this.launchIdOf(executorId)];
    const launched = this.launcher.launch({ executorId, flags, output });
    const config = executorConfig(this.options, this.site, { executorId, isChild: this.launcher.isLocal });
    return this.members.enrol(config, launched, output);
  }

  /** One that an earlier run of the driver launched may dial late, with the same secret. */
  private launchIdOf(executorId: string): string {
    return `${this.site.applicationId}-${executorId}`;
  }

  private admit(socket: Socket, hello: Hello): void {
    const { launchId } = hello;
    const executor = launchId === undefined ? undefined : this.expected(launchId);
    if (executor) return executor.connect(socket, hello);
    const reason = launchId === undefined ? misfitOf(this.options, hello) : `executor ${launchId} is not expected`;
    if (reason === undefined) return this.enrolUnasked(hello).connect(socket, hello);
    log.write('warn', 'executor refused', { address: socket.remoteAddress, reason });
    sayLast<DriverMessage>(socket, { kind: 'refused', reason });
  }

  private admitSlot(socket: Socket, { applicationId, executorId, slot }: SlotHello): void {
    const executor = applicationId === this.site.applicationId ? this.members.get(executorId) : undefined;
    if (executor) executor.connectSlot(slot, socket);
    else socket.destroy();
  }

  private expected(launchId: string): RemoteExecutor | undefined {
    const executor = this.members.get(launchId.slice(launchId.lastIndexOf('-') + 1));
    return executor && !executor.connected && this.launchIdOf(executor.id) === launchId ? executor : undefined;
  }

  /** An executor that joins by itself is not replaced. */
  private enrolUnasked({ cores, memoryBytes }: Hello): RemoteExecutor {
    const executorId = this.members.newId();
    const config = executorConfig(this.options, this.site, { executorId, isChild: false, cores, memoryBytes });
    return this.members.enrol(config, undefined, new ExecutorOutput(executorId));
  }

  /** The process goes before its files, or it might write more. */
  private clearAfter({ launched }: RemoteExecutor): void {
    const removeFiles = () => (this.launcher.isLocal ? removeStaleScratch(this.options.scratchDirectory) : undefined);
    if (launched) this.track(launched.exited.then(removeFiles));
  }

  private watch(tick: number): void {
    const silence = this.options.settings['spark.network.timeout'];
    this.members.watch(tick, { toDial: this.launcher.startTimeout, silence });
    this.emptiness = this.members.all.length > 0 ? 0 : this.emptiness + tick;
    if (this.outage) this.changed();
  }

  private track(cleanup: Promise<void>): void {
    this.cleanups.add(cleanup);
    void cleanup.then(() => this.cleanups.delete(cleanup));
  }

  private changed(): void {
    if (this.members.all.length > 0) this.emptiness = 0;
    this.roster.replace(this.closed ? [] : this.members.all.flatMap(({ slots }) => [...slots.values()]));
    for (const listener of this.listeners) listener();
  }
}
