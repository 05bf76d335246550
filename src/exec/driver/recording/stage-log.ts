import { SqlError } from '../../../catalog/errors.js';
import type {
  RecordedError,
  StageState,
  StageSummary,
  TaskAttempt,
  Volumes,
} from '../../../catalog/history/records.js';
import { noVolumes } from '../../../catalog/history/volumes.js';
import type { AttemptEnd } from '../../cluster/slot.js';
import { LostOutput } from '../../cluster/task.js';
import type { TaskResult } from '../../executor/task-spec.js';
import { log } from '../../log.js';
import type { Attempt } from '../scheduler/attempt.js';
import { AttemptSample } from './attempt-sample.js';
import { type EndedAttempt, rounded, Tally } from './tally.js';

/** Makes text fit to be kept: hides its secrets, and bounds its length. */
export type Censor = (text: string) => string;

export interface StageOwner {
  readonly queryId: number;
  readonly tally: Tally;
  readonly retainedTasks: number;
  readonly censor: Censor;
}

interface StageIdentity extends Pick<StageSummary, 'id' | 'number' | 'name' | 'parents'> {
  readonly volumesOf: (result: TaskResult) => Volumes;
}

type Start = Pick<TaskAttempt, 'id' | 'index' | 'attempt' | 'isSpeculative' | 'startedAt'>;

const NO_VOLUMES: Volumes = noVolumes();
/** A cancel, the end of its session, or a client that wants no more rows. */
const CANCELLATIONS = new Set(['57014', '57P01', '34000']);

function outcomeOf(end: AttemptEnd): [state: EndedAttempt['state'], error?: RecordedError] {
  if (end.kind === 'finished') return ['succeeded'];
  if (end.kind === 'cancelled') return ['cancelled'];
  if (end.kind === 'lost') return ['lost', { code: '58000', message: end.reason }];
  return end.error instanceof LostOutput
    ? ['lost', { code: '58030', message: end.error.message }]
    : ['failed', end.error];
}

function recordOf<State extends TaskAttempt['state']>(
  start: Start,
  attempt: Attempt,
  state: State,
  volumes: Volumes,
  error?: RecordedError,
) {
  // Fields are named one by one: spreading `start` is slow, and this runs for every task.
  return {
    id: start.id,
    index: start.index,
    attempt: start.attempt,
    isSpeculative: start.isSpeculative,
    executor: attempt.slot.executorId,
    slot: attempt.slot.id,
    state,
    startedAt: start.startedAt,
    endedAt: state === 'running' ? undefined : Date.now(),
    durationMs: rounded(attempt.milliseconds),
    error,
    ...volumes,
  };
}

/** What one stage's tasks did. Its memory is bounded, however many there are. */
export class StageLog {
  readonly id: number;
  readonly tally = new Tally();
  state: StageState = 'running';

  private readonly startedAt = Date.now();
  private endedAt?: number;
  private error?: RecordedError;
  private readonly running = new Map<Attempt, Start>();
  private readonly sample: AttemptSample;
  private attemptCount = 0;
  private attemptsByTask = new Uint16Array(0);

  constructor(
    private readonly owner: StageOwner,
    private readonly identity: StageIdentity,
  ) {
    this.id = identity.id;
    this.sample = new AttemptSample(owner.retainedTasks);
  }

  /** The share of its tasks that are done. */
  get fraction(): number {
    const { succeeded, total } = this.tally.tasks;
    return this.state === 'running' ? Math.min(1, succeeded / Math.max(1, total)) : 1;
  }

  laidOut(tasks: number): void {
    this.owner.tally.tasks.total += tasks - this.tally.tasks.total;
    this.tally.tasks.total = tasks;
    if (tasks !== this.attemptsByTask.length) this.attemptsByTask = new Uint16Array(tasks);
  }

  started(attempt: Attempt, index: number): void {
    const [id, startedAt] = [this.attemptCount++, Date.now()];
    this.running.set(attempt, {
      id,
      index,
      attempt: this.attemptsByTask[index]++,
      isSpeculative: attempt.task.live.size > 1,
      startedAt,
    });
    this.logIfRetry(attempt);
    this.tally.tasks.running++;
    this.owner.tally.tasks.running++;
    [this.state, this.endedAt] = ['running', undefined];
  }

  ended(attempt: Attempt, end: AttemptEnd, result?: unknown): void {
    const start = this.running.get(attempt);
    if (!start) return;
    this.running.delete(attempt);
    const [state, cause] = outcomeOf(end);
    const error = cause && { code: cause.code, message: this.owner.censor(cause.message) };
    const volumes = result ? this.identity.volumesOf(result as TaskResult) : NO_VOLUMES;
    const record = recordOf(start, attempt, state, volumes, error);
    this.error ??= error;
    if (error) {
      const { index: task, attempt: number, executor: executorId } = record;
      log.write('info', 'task failed', {
        ...this.logFields,
        task,
        attempt: number,
        executorId,
        code: error.code,
        error: error.message,
      });
    }
    this.tally.add(record);
    this.owner.tally.add(record);
    this.sample.add(record);
  }

  /** With no error, it gave all that was wanted of it. What still runs is being cancelled. */
  end(thrown?: unknown): void {
    for (const attempt of this.running.keys()) this.ended(attempt, { kind: 'cancelled' });
    if (this.state !== 'running') return;
    const isCancelled = thrown instanceof SqlError && CANCELLATIONS.has(thrown.code);
    this.state = thrown === undefined ? 'finished' : isCancelled ? 'cancelled' : 'failed';
    this.endedAt = Date.now();
  }

  summary(): StageSummary {
    const { id, number, name, parents } = this.identity;
    const { state, startedAt, endedAt, error, tally, sample, owner } = this;
    return {
      id,
      queryId: owner.queryId,
      number,
      name: owner.censor(name),
      parents,
      state,
      startedAt,
      endedAt,
      error,
      tasks: { ...tally.tasks },
      taskMs: rounded(tally.taskMs),
      ...tally.volumes,
      distributions: sample.distributions(),
      isSampled: sample.isPartial,
      slowest: sample.slowest,
    };
  }

  attempts(): TaskAttempt[] {
    const running = [...this.running].map(([attempt, start]) => recordOf(start, attempt, 'running', NO_VOLUMES));
    return [...this.sample.kept, ...running].sort((a, b) => a.id - b.id);
  }

  private get logFields() {
    return { queryId: this.owner.queryId, stageId: this.id };
  }

  private logIfRetry(started: Attempt): void {
    const { index: task, attempt, isSpeculative } = this.running.get(started) as Start;
    if (attempt === 0 || isSpeculative) return;
    log.write('info', 'task retried', { ...this.logFields, task, attempt, executorId: started.slot.executorId });
  }
}
