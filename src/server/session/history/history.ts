import { join } from 'node:path';
import type { Rights } from '../../../catalog/access/privileges.js';
import type {
  QueryDetail,
  QueryFilter,
  QuerySummary,
  StageDetail,
  StageSummary,
} from '../../../catalog/history/records.js';
import type { Settings } from '../../../catalog/settings/settings.js';
import { Archive } from './archive.js';
import type { StatementText } from './censor.js';
import { GuardedFile } from './guarded-file.js';
import { IdSource } from './id-source.js';
import { type Keeper, LiveQuery, type Sender } from './live-query.js';
import { HistoryWriter } from './writer.js';

const HISTORY_FILE = 'history.db';

const DEFAULT_LIMIT = 100;
const CATCH_UP_MILLISECONDS = 20;

/** Whose records someone may read. */
export type Viewer = Pick<Rights, 'seesActivityOf'>;

function matching({ state, user, sessionId, search, hasStages, before = Infinity }: QueryFilter) {
  const wanted = search?.toLowerCase();
  return (query: QuerySummary): boolean =>
    query.id < before &&
    (state === undefined || query.state === state) &&
    (user === undefined || query.user === user) &&
    (sessionId === undefined || query.sessionId === sessionId) &&
    (!hasStages || query.stageCount > 0) &&
    (!wanted || query.sql.toLowerCase().includes(wanted));
}

/** Every statement that runs or has lately run. One that a viewer may not see is as one that is not there. */
export class History {
  private readonly file?: GuardedFile;
  private readonly archive?: Archive;
  private readonly writer: HistoryWriter;
  private readonly ids: readonly [queries: IdSource, stages: IdSource];
  private readonly keeper: Keeper;

  /** It never fails for what is wrong with its file. */
  constructor(dataDirectory: string, settings: Settings) {
    this.file = settings['spark.eventLog.enabled'] ? new GuardedFile(join(dataDirectory, HISTORY_FILE)) : undefined;
    this.archive = this.file && new Archive(this.file, settings);
    this.ids = [new IdSource('next_query', this.file), new IdSource('next_stage', this.file)];
    const writer = (this.writer = new HistoryWriter(this.archive, () => this.ids.forEach((ids) => ids.confirm())));
    this.keeper = {
      retainedTasks: settings['spark.ui.retainedTasks'],
      newStageId: this.ids[1].take,
      ended: (query) => writer.finished(query),
      dropped: (query) => writer.dropped(query),
    };
  }

  begin(sender: Sender, text: StatementText): LiveQuery {
    const query = new LiveQuery(this.ids[0].take(), sender, text, this.keeper);
    this.writer.started(query);
    return query;
  }

  /** The listener hears of each statement once, a fraction of a second after its end, even if no history is kept. */
  onFinished(listener: (summary: QuerySummary) => void): void {
    this.writer.listeners.push(listener);
  }

  /** Calls the listeners now for what has ended, as far as a few milliseconds allow. */
  catchUp(): void {
    this.writer.catchUp(CATCH_UP_MILLISECONDS);
  }

  /** Newest first. */
  list(filter: QueryFilter, viewer: Viewer): QuerySummary[] {
    if (!this.archive) return [];
    this.catchUp();
    const { live } = this.writer;
    const isWanted = matching(filter);
    const ended = [...this.archive.summaries()].filter(({ id }) => !live.has(id));
    return [...[...live.values()].map((query) => query.summary()), ...ended]
      .filter((query) => isWanted(query) && viewer.seesActivityOf(query.role))
      .sort((a, b) => b.id - a.id)
      .slice(0, filter.limit ?? DEFAULT_LIMIT);
  }

  query(id: number, viewer: Viewer): QueryDetail | undefined {
    this.catchUp();
    const summary = this.visible(id, viewer);
    const live = summary && this.writer.live.get(id);
    if (!live) return summary && this.archive?.detail(summary);
    const particulars = live.particulars();
    return { ...live.summary(particulars.findings), ...particulars };
  }

  stage(id: number, viewer: Viewer): StageDetail | undefined {
    const stage = this.liveStage(id)?.summary() ?? this.archive?.stage(id);
    return stage && this.visible(stage.queryId, viewer) && this.withAttempts(stage);
  }

  /** Newest first. */
  stages(viewer: Viewer, limit = DEFAULT_LIMIT): StageSummary[] {
    const stages: StageSummary[] = [];
    for (const query of this.list({ hasStages: true, limit }, viewer)) {
      if (stages.push(...this.stagesOf(query).toReversed()) >= limit) break;
    }
    return stages.slice(0, limit);
  }

  /** For a query that `list` gave. */
  stagesOf(query: QuerySummary): StageSummary[] {
    const live = this.writer.live.get(query.id);
    return live ? live.recorder.stages.map((stage) => stage.summary()) : (this.archive?.stagesOf(query) ?? []);
  }

  /** For a stage that this has given. */
  withAttempts(stage: StageSummary): StageDetail {
    const live = this.writer.live.get(stage.queryId)?.recorder.stages.find(({ id }) => id === stage.id);
    return { ...stage, attempts: live?.attempts() ?? this.archive?.attemptsOf(stage.id) ?? [] };
  }

  close(): void {
    this.writer.close();
    for (const ids of this.ids) ids.giveBackUnused();
    this.file?.close();
  }

  private visible(id: number, viewer: Viewer): QuerySummary | undefined {
    const summary = this.archive && (this.writer.live.get(id)?.summary() ?? this.archive.summary(id));
    return summary && viewer.seesActivityOf(summary.role) ? summary : undefined;
  }

  private liveStage(id: number) {
    for (const { recorder } of this.writer.live.values()) {
      const stage = recorder.stages.find((each) => each.id === id);
      if (stage) return stage;
    }
    return undefined;
  }
}
