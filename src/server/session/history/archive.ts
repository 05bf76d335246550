import type { QueryDetail, QuerySummary, StageSummary, TaskAttempt } from '../../../catalog/history/records.js';
import type { Settings } from '../../../catalog/settings/settings.js';
import type { HistoryFile } from '../../../metastore/history/history-file.js';
import { crashedQuery, crashedStage } from './crashed.js';
import type { GuardedFile } from './guarded-file.js';
import type { Particulars } from './live-query.js';
import { packAttempts, unpackAttempts } from './packed-attempts.js';
import { Retention } from './retention.js';

const ALIVE_AT = 'alive_at';
/** All stages together keep this many times the attempts that one may. */
const FULL_STAGES = 5;

/** Of a query whose record could not be written. */
const NO_PARTICULARS = { plan: [], roots: [], initialPlan: '', planningMs: 0, findings: [], settings: {} };

/** The queries that have ended. Their summaries are in memory as well, so they are listed even while the disk is full. */
export class Archive {
  private readonly retention: Retention;
  private readonly maxAttempts: number;
  private writes: ((file: HistoryFile) => void)[] = [];
  /** Whether each has stages, by id. They stay here until a commit succeeds. */
  private readonly toRemove = new Map<number, boolean>();
  /** The queries that the file has a record of. */
  private readonly stored = new Set<number>();
  private touched: number[] = [];
  private hasNewAttempts = false;

  constructor(
    private readonly file: GuardedFile,
    settings: Settings,
  ) {
    this.retention = new Retention(
      settings['spark.sql.ui.retainedExecutions'],
      settings['spark.history.store.maxDiskUsage'],
    );
    this.maxAttempts = FULL_STAGES * settings['spark.ui.retainedTasks'];
    file.use((open) => this.load(open));
    this.hasNewAttempts = true;
    this.commit();
    file.use((open) => open.tidy());
  }

  summaries(): Iterable<QuerySummary> {
    return this.retention.summaries();
  }

  summary(id: number): QuerySummary | undefined {
    return this.retention.get(id)?.summary;
  }

  detail(summary: QuerySummary): QueryDetail {
    const particulars = this.file.use((open) => JSON.parse(open.detail(summary.id) ?? '{}') as Partial<Particulars>);
    return { ...summary, ...NO_PARTICULARS, ...particulars, stages: this.stagesOf(summary) };
  }

  stagesOf({ id, stageCount }: QuerySummary): StageSummary[] {
    if (stageCount === 0) return [];
    return this.file.use((open) => open.stagesOf(id).map((text) => JSON.parse(text) as StageSummary)) ?? [];
  }

  stage(id: number): StageSummary | undefined {
    return this.file.use((open) => (JSON.parse(open.stage(id) ?? 'null') as StageSummary | null) ?? undefined);
  }

  attemptsOf(stageId: number): TaskAttempt[] {
    return this.file.use((open) => unpackAttempts(open.attemptsOf(stageId) ?? '[[]]')) ?? [];
  }

  /** Gives their bytes. Like all changes, it reaches the file at the next commit. */
  putAttempts(stageId: number, queryId: number, attempts: readonly TaskAttempt[]): number {
    const packed = packAttempts(attempts);
    this.writes.push((file) => file.putAttempts(stageId, queryId, attempts.length, packed));
    this.hasNewAttempts = true;
    return packed.length;
  }

  /** One that has not ended is written only so that a crash leaves a trace of it. */
  putQuery(summary: QuerySummary, { stages, ...particulars }: Particulars, attemptBytes = 0): void {
    const { id } = summary;
    const [head, detail] = [JSON.stringify(summary), JSON.stringify(particulars)];
    const stageTexts = stages.map((stage) => JSON.stringify(stage));
    const bytes = [head, detail, ...stageTexts].reduce((sum, text) => sum + Buffer.byteLength(text), attemptBytes);
    this.writes.push((file) => {
      file.putQuery({ id, bytes, summary: head }, detail);
      stages.forEach((stage, i) => file.putStage(stage.id, id, stageTexts[i]));
    });
    this.touched.push(id);
    if (summary.endedAt !== undefined) this.retain(summary, bytes);
  }

  remove(id: number, hasStages: boolean): void {
    this.toRemove.set(id, hasStages);
  }

  /** Says whether it succeeded. If not, the records are given up. */
  commit(): boolean {
    const { writes, touched, toRemove, stored } = this;
    [this.writes, this.touched] = [[], []];
    const isDone = this.file.use((file) => {
      file.transaction(() => {
        for (const write of writes) write(file);
        for (const [id, hasStages] of toRemove) file.removeQuery(id, hasStages);
        if (this.hasNewAttempts) file.trimAttempts(this.maxAttempts);
        file.setCounter(ALIVE_AT, Date.now());
      });
      return true;
    });
    if (isDone) {
      for (const id of touched) stored.add(id);
      for (const id of toRemove.keys()) stored.delete(id);
      toRemove.clear();
      this.hasNewAttempts = false;
    } else {
      // An earlier record of one that has since ended would pass for a crash.
      for (const id of touched) if (this.summary(id)) toRemove.set(id, true);
      for (const id of toRemove.keys()) if (!stored.has(id)) toRemove.delete(id);
    }
    return isDone ?? false;
  }

  private retain(summary: QuerySummary, bytes: number): void {
    for (const { id, stageCount } of this.retention.add({ summary, bytes })) this.remove(id, stageCount > 0);
  }

  private load(file: HistoryFile): void {
    const aliveAt = file.counter(ALIVE_AT) ?? 0;
    const rows = file.queries().map(({ bytes, summary }) => ({ bytes, summary: JSON.parse(summary) as QuerySummary }));
    for (const { summary, bytes } of rows) {
      this.stored.add(summary.id);
      if (summary.endedAt !== undefined) {
        this.retain(summary, bytes);
        continue;
      }
      const crashed = crashedQuery(summary, aliveAt);
      const { plan, roots, initialPlan, planningMs, settings, limits, findings, stages } = this.detail(crashed);
      const ended = stages.map((stage) => crashedStage(stage, crashed.endedAt));
      this.putQuery(crashed, { plan, roots, initialPlan, planningMs, settings, limits, findings, stages: ended });
    }
  }
}
