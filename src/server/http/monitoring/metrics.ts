// Every label takes its values from a short, fixed list: none holds a user, a table or an executor's id.
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { QuerySummary } from '../../../catalog/history/records.js';
import type { ServerStatus } from '../../session/status.js';

const PROTOCOLS = ['postgres', 'http', 'thrift'];
const END_STATES = ['finished', 'failed', 'cancelled'];
const TASK_STATES = ['succeeded', 'failed', 'cancelled'] as const;
const DURATION_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600, 3600];

/** Sums over the statements that have ended. */
const TOTALS: readonly (readonly [name: string, help: string, of: (query: QuerySummary) => number])[] = [
  ['query_queued_seconds', 'Time that statements waited for admission.', ({ queuedMs }) => queuedMs / 1000],
  ['result_rows', 'Rows given to clients.', ({ rows }) => rows],
  ['task_seconds', 'Time that tasks spent in slots.', ({ taskMs }) => taskMs / 1000],
  ['input_bytes', 'Bytes read from files.', ({ inputBytes }) => inputBytes],
  ['shuffle_read_bytes', 'Bytes read from shuffles.', ({ shuffleReadBytes }) => shuffleReadBytes],
  ['shuffle_write_bytes', 'Bytes written to shuffles.', ({ shuffleWriteBytes }) => shuffleWriteBytes],
  ['spilled_bytes', 'Bytes that operators spilled to disk.', ({ spilledBytes }) => spilledBytes],
];

const sumOf = <Item>(items: readonly Item[], of: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + of(item), 0);

const countsOf = (values: readonly string[], known: readonly string[]): Record<string, number> =>
  Object.fromEntries(known.map((each) => [each, values.filter((value) => value === each).length]));

export class Metrics {
  readonly registry = new Registry();

  private readonly queries = this.counter('queries', 'Statements that have ended.', ['state', 'protocol']);
  private readonly tasks = this.counter('tasks', 'Task attempts of statements that have ended.', ['state']);
  private readonly totals = TOTALS.map(([name, help, of]) => ({ counter: this.counter(name, help), of }));
  private readonly durations = new Histogram({
    name: 'bulti_query_duration_seconds',
    help: 'How long statements took, from their start to their last row.',
    buckets: DURATION_BUCKETS,
    registers: [this.registry],
  });

  constructor(status: ServerStatus) {
    // A series that first appears at 1 shows no increase.
    for (const state of END_STATES) for (const protocol of PROTOCOLS) this.queries.inc({ state, protocol }, 0);
    for (const state of TASK_STATES) this.tasks.inc({ state }, 0);
    this.watchPool(status);
    this.watchDriver(status);
  }

  count(query: QuerySummary): void {
    this.queries.inc({ state: query.state, protocol: query.protocol });
    this.durations.observe(query.durationMs / 1000);
    for (const state of TASK_STATES) this.tasks.inc({ state }, query.tasks[state]);
    for (const { counter, of } of this.totals) counter.inc(of(query));
  }

  private watchPool(status: ServerStatus): void {
    const { pool } = status;
    const executorStates = () => pool.executors().map(({ state }) => state);
    const slotStates = () => pool.slots.map(({ idle }) => (idle ? 'idle' : 'busy'));
    const executorBytes = (name: 'residentBytes' | 'memoryBytes') => sumOf(pool.executors(), (each) => each[name]);
    const cachedBytes = (name: 'memoryBytes' | 'diskBytes') => sumOf(status.cachedTables(), (each) => each[name]);
    this.gauges('bulti_executors', 'Executor processes.', 'state', () =>
      countsOf(executorStates(), ['starting', 'alive', 'draining']),
    );
    this.gauges('bulti_slots', 'Live slots.', 'state', () => countsOf(slotStates(), ['busy', 'idle']));
    this.total('bulti_executors_lost_total', 'Executors that died after they had started.', () => pool.losses);
    this.gauge('bulti_executor_resident_bytes', 'Resident memory of all executors.', () =>
      executorBytes('residentBytes'),
    );
    this.gauge('bulti_executor_memory_limit_bytes', 'What the slots of all executors may use.', () =>
      executorBytes('memoryBytes'),
    );
    this.gauge('bulti_cached_tables', 'Tables and views that are cached.', () => status.cachedTables().length);
    this.gauges('bulti_cache_bytes', 'Bytes of cached tables and views.', 'medium', () => ({
      memory: cachedBytes('memoryBytes'),
      disk: cachedBytes('diskBytes'),
    }));
  }

  private watchDriver(status: ServerStatus): void {
    this.gauge('bulti_queries_running', 'Queries that have been admitted to the pool.', () => status.load.running);
    this.gauge('bulti_queries_queued', 'Queries that wait for admission.', () => status.load.queued);
    this.gauges('bulti_sessions', 'Open sessions.', 'protocol', () => countsOf(status.sessionProtocols(), PROTOCOLS));
    this.gauge('process_resident_memory_bytes', "The driver's resident memory.", () => process.memoryUsage.rss());
    this.gauge('process_start_time_seconds', 'When the driver started.', () => performance.timeOrigin / 1000);
    this.total('process_cpu_seconds_total', "The driver's processor time.", () => {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1e6;
    });
  }

  private counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `bulti_${name}_total`, help, labelNames, registers: [this.registry] });
  }

  /** A counter that is kept elsewhere. */
  private total(name: string, help: string, read: () => number): void {
    const collect = (): void => {
      counter.reset();
      counter.inc(read());
    };
    const counter = new Counter({ name, help, registers: [this.registry], collect });
  }

  private gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({ name, help, registers: [this.registry], collect: () => gauge.set(read()) });
  }

  private gauges(name: string, help: string, label: string, read: () => Record<string, number>): void {
    const collect = (): void => Object.entries(read()).forEach(([key, value]) => gauge.set({ [label]: key }, value));
    const gauge = new Gauge({ name, help, labelNames: [label], registers: [this.registry], collect });
  }
}
