import { rm } from 'node:fs/promises';
import { log } from '../../../log.js';
import type { LaunchRequest } from '../launcher.js';
import { lastWords, Placement } from '../placement.js';
import type { Batch } from './batch.js';
import type { Commands, JobRecord } from './commands.js';
import { endOf, tailOf } from './job-fate.js';

/** For a lost executor's cause, and for a dismissed one to exit by itself, so that its job counts as completed. */
const SHORT_PAUSE = 1000;

/**
 * The executors' jobs. The controller gets one command at a time, and none while every executor is connected: the
 * connection says more than squeue could, and says it through an outage of the controller too.
 */
export class Jobs {
  /** Those that have been submitted and have not ended, with their ids. */
  private readonly ids = new Map<Placement, string>();
  /** The ids of jobs that are yet to be cancelled. */
  private readonly unwanted = new Set<string>();
  private readonly abandon = new AbortController();
  private queue = Promise.resolve();
  private round: { readonly timer: NodeJS.Timeout; readonly at: number } | undefined;
  private isBlind = false;
  private isStopped = false;

  constructor(
    private readonly commands: Commands,
    private readonly batch: Batch,
    private readonly pollInterval: number,
  ) {}

  launch(request: LaunchRequest): Placement {
    const placement: Placement = new Placement(request, {
      inquire: () => this.planRound(SHORT_PAUSE),
      release: () => this.release(placement),
    });
    this.enqueue(() => this.submit(placement));
    return placement;
  }

  /** Resolves when no more jobs can appear, having waited at most `patience`. The caller cancels those that are left. */
  async stop(patience: number): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.round?.timer);
    const deadline = setTimeout(() => this.abandon.abort(), patience);
    await this.queue;
    clearTimeout(deadline);
  }

  private enqueue(work: () => Promise<void>): void {
    this.queue = this.queue.then(() => (this.isStopped ? undefined : work()));
  }

  private async submit(placement: Placement): Promise<void> {
    if (placement.hasEnded) return;
    const { executorId, flags, output } = placement.request;
    const { commands, batch, abandon } = this;
    try {
      const id = await commands.submit(batch.options(executorId), batch.script(flags), abandon.signal);
      output.note(`Slurm job ${id}`);
      this.ids.set(placement, id);
    } catch (error) {
      // Should the job exist after all, its executor is turned away when it dials.
      return placement.end((error as Error).message);
    }
    if (placement.hasEnded) this.release(placement);
    else this.planRound(this.pollInterval);
  }

  private release(placement: Placement): void {
    const id = this.ids.get(placement);
    if (id === undefined) return;
    this.ids.delete(placement);
    this.unwanted.add(id);
    this.planRound(SHORT_PAUSE);
    void this.discardOutput(placement);
  }

  private planRound(wanted: number): void {
    const pause = Math.min(wanted, this.pollInterval);
    const at = performance.now() + pause;
    if (this.isStopped || (this.round && this.round.at <= at)) return;
    clearTimeout(this.round?.timer);
    this.round = { at, timer: setTimeout(() => this.enqueue(() => this.runRound()), pause) };
  }

  private inPhase(phase: Placement['phase']): Placement[] {
    return [...this.ids.keys()].filter((placement) => placement.phase === phase);
  }

  /** At most one scancel and one squeue, for all the jobs. */
  private async runRound(): Promise<void> {
    try {
      const cancelled = [...this.unwanted];
      if (cancelled.length > 0) await this.commands.cancel(cancelled, this.abandon.signal);
      for (const id of cancelled) this.unwanted.delete(id);
      const followed = [...this.inPhase('waiting'), ...this.inPhase('lost')];
      if (followed.length > 0) {
        const records = await this.commands.list(this.abandon.signal);
        await Promise.all(followed.map((placement) => this.review(placement, records)));
      }
      this.isBlind = false;
    } catch (error) {
      if (!this.isBlind) log.write('warn', 'Slurm cannot be asked', { reason: (error as Error).message });
      this.isBlind = true;
    }
    this.round = undefined;
    if (this.inPhase('lost').length > 0) this.planRound(SHORT_PAUSE);
    else if (this.inPhase('waiting').length + this.unwanted.size > 0) this.planRound(this.pollInterval);
  }

  private async review(placement: Placement, records: ReadonlyMap<string, JobRecord>): Promise<void> {
    const id = this.ids.get(placement);
    if (id === undefined || placement.phase === 'joined') return;
    const record = records.get(id);
    const end = record ? endOf(record) : 'is no longer known to Slurm';
    if (end !== undefined) {
      const isPending = record?.state === 'PENDING';
      const words = isPending ? '' : await this.collectOutput(placement, record?.state === 'FAILED');
      // Only one that is still in the queue needs cancelling.
      if (!isPending) this.ids.delete(placement);
      placement.end(`job ${id} ${end}${words}`);
    } else if (record?.state === 'PENDING') {
      placement.waits(`job ${id} is pending: ${record.reason}`, record.reason === 'None');
    } else placement.waits(`job ${id} is ${record?.state.toLowerCase()} on ${record?.node}`, true);
  }

  /** Moves a job's output to its executor's log, and gives the end of it as a clause. */
  private async collectOutput(placement: Placement, hasFailed: boolean): Promise<string> {
    const { executorId, output } = placement.request;
    const printed = await tailOf(this.batch.outputFile(executorId));
    if (printed === undefined && hasFailed)
      return `, and left no output: is ${this.batch.outputDirectory} on every node? (spark.slurm.outputDirectory)`;
    await this.discardOutput(placement);
    if (!printed?.trim()) return '';
    output.printed('stderr', `${printed.trimEnd()}\n`);
    return `: ${lastWords(printed)}`;
  }

  private async discardOutput({ request }: Placement): Promise<void> {
    if (!this.batch.keepsOutput) await rm(this.batch.outputFile(request.executorId)).catch(() => {});
  }
}
