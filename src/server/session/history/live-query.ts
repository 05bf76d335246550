import type { SqlError } from '../../../catalog/errors.js';
import { changedSettings } from '../../../catalog/history/changed-settings.js';
import { diagnose } from '../../../catalog/history/diagnosis/index.js';
import type { Finding, Progress, QueryDetail, QueryState, QuerySummary } from '../../../catalog/history/records.js';
import { QueryRecorder } from '../../../exec/driver/recording/recorder.js';
import { rounded } from '../../../exec/driver/recording/tally.js';
import { logFault } from '../../../exec/log.js';
import { censorFor, keptName, keptSql, type StatementText } from './censor.js';

export type Sender = Pick<QuerySummary, 'user' | 'role' | 'sessionId' | 'protocol'>;

/** What a record has beyond its summary. */
export type Particulars = Omit<QueryDetail, keyof QuerySummary>;

export interface Keeper {
  readonly retainedTasks: number;
  readonly newStageId: () => number;
  ended(query: LiveQuery): void;
  /** It was bound, and never run. */
  dropped(query: LiveQuery): void;
}

/** The client or an administrator stopped it, or a timeout did. */
const CANCELLATIONS = new Set(['57014', '57P01', '25P03']);

/** A statement from its start until its record is made. On the statement's own path it only counts. */
export class LiveQuery {
  readonly startedAt = Date.now();
  readonly recorder: QueryRecorder;
  rows = 0;
  tag?: string;
  isAbandoned = false;

  private readonly start = performance.now();
  private durationMs?: number;
  private error?: SqlError;
  private holders = 0;
  private fraction = 0;
  private sql?: string;

  constructor(
    readonly id: number,
    readonly sender: Sender,
    private readonly text: StatementText,
    private readonly keeper: Keeper,
  ) {
    const { retainedTasks, newStageId } = keeper;
    this.recorder = new QueryRecorder({ queryId: id, retainedTasks, newStageId, censor: censorFor(text) });
  }

  get hasEnded(): boolean {
    return this.durationMs !== undefined;
  }

  get elapsedMs(): number {
    return rounded(this.durationMs ?? performance.now() - this.start);
  }

  get state(): QueryState {
    if (!this.hasEnded) return this.recorder.isQueued ? 'queued' : 'running';
    return !this.error ? 'finished' : CANCELLATIONS.has(this.error.code) ? 'cancelled' : 'failed';
  }

  /** It ends when all who hold it have let go: a DECLARE lasts as long as its cursor. */
  hold(): void {
    this.holders++;
  }

  release(error?: SqlError): void {
    this.error ??= error;
    if (--this.holders === 0) this.end();
  }

  /** For a failure outside its execution: before there was one, or in the commit that followed it. */
  fail(error: SqlError): void {
    if (this.error || this.isAbandoned) return;
    this.error = error;
    this.end();
  }

  /** For one that was bound and never read. */
  abandon(): void {
    this.isAbandoned = true;
    this.keeper.dropped(this);
  }

  progress(): Progress {
    const { state, recorder, rows, elapsedMs } = this;
    const { stages, stageCount, tally } = recorder;
    this.fraction = state === 'finished' ? 1 : Math.max(this.fraction, Math.min(0.99, recorder.fraction));
    return {
      state,
      elapsedMs,
      rows,
      fraction: this.fraction,
      tasks: { ...tally.tasks },
      inputBytes: tally.volumes.inputBytes,
      stages: { total: stageCount, finished: stageCount - stages.filter((stage) => stage.state === 'running').length },
    };
  }

  summary(findings: readonly Finding[] = []): QuerySummary {
    const { id, sender, startedAt, state, error, recorder, elapsedMs } = this;
    const { settings } = this.text;
    const { tasks, taskMs, volumes } = recorder.tally;
    return {
      id,
      user: sender.user,
      role: sender.role,
      sessionId: sender.sessionId,
      protocol: sender.protocol,
      applicationName: keptName(settings.application_name),
      pool: keptName(settings['spark.sql.thriftserver.scheduler.pool']),
      sql: (this.sql ??= keptSql(this.text.sql)),
      state,
      startedAt,
      endedAt: this.hasEnded ? startedAt + Math.round(elapsedMs) : undefined,
      durationMs: elapsedMs,
      queuedMs: recorder.queuedMs,
      rows: this.rows,
      tag: state === 'finished' ? this.tag : undefined,
      error: error && this.hasEnded ? { code: error.code, message: recorder.censor(error.message) } : undefined,
      stageCount: recorder.stageCount,
      tasks: { ...tasks },
      taskMs: rounded(taskMs),
      findingKinds: findings.length === 0 ? [] : [...new Set(findings.map(({ kind }) => kind))],
      ...volumes,
    };
  }

  particulars(): Particulars {
    const { plan, roots, initialPlan, planningMs, stages, limits } = this.recorder.report();
    const settings = changedSettings(this.text.settings);
    const findings = this.hasEnded ? diagnose({ plan, stages, limits, settings }) : [];
    return { plan, roots, initialPlan, planningMs, stages, limits, settings, findings };
  }

  private end(): void {
    this.durationMs ??= performance.now() - this.start;
    if (this.error?.code === 'XX000') logFault(this.error, this.id, this.recorder.censor);
    this.keeper.ended(this);
  }
}
