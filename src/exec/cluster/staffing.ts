import { log, withoutSecrets } from '../log.js';
import type { Death, RemoteExecutor } from './remote-executor.js';

const FIRST_BACKOFF = 100;
/** With no executor left, queries wait through this many rounds of failed starts before they fail. */
const ROUNDS_BEFORE_FAILING = 3;

/** Keeps a wanted number of launched executors starting or alive. */
export class Staffing {
  /** Why the last start failed, until one succeeds. */
  startFailure: string | undefined;
  /** While the server starts, a failure is the command's own error. */
  logsFailures = false;
  /** The most that it waits after failed starts, in milliseconds. */
  longestBackoff = 5000;

  /** In the order of their launches. One that drains has left already. */
  private readonly staff = new Set<RemoteExecutor>();
  /** The ids of those that were lost, and have no successor yet. */
  private readonly vacated: string[] = [];
  private wanted = 0;
  private failedRounds = 0;
  private retry: NodeJS.Timeout | undefined;

  constructor(private readonly launch: () => RemoteExecutor) {}

  get target(): number {
    return this.wanted;
  }

  get executors(): RemoteExecutor[] {
    return [...this.staff];
  }

  get isHopeless(): boolean {
    return this.failedRounds >= ROUNDS_BEFORE_FAILING;
  }

  /** A lower target withdraws launches that are not answered yet. It dismisses no executor that has joined. */
  aimFor(target: number): void {
    this.wanted = target;
    this.vacated.splice(target);
    if (target === 0) {
      clearTimeout(this.retry);
      [this.retry, this.failedRounds] = [undefined, 0];
    }
    for (const executor of this.executors.reverse()) {
      if (this.staff.size > target && !executor.connected) executor.dismiss('it is no longer needed');
    }
    this.fill();
  }

  /** Gives the id of the executor whose place it takes, if any. */
  started(executor: RemoteExecutor): string | undefined {
    if (!this.staff.has(executor)) return undefined;
    [this.failedRounds, this.startFailure] = [0, undefined];
    return this.vacated.shift();
  }

  /** With no death, it has begun to drain. */
  left(executor: RemoteExecutor, death?: Death): void {
    if (!this.staff.delete(executor) || death?.wasDismissed) return;
    if (death?.stateBefore === 'starting') return this.failed(death.reason);
    if (this.staff.size < this.wanted) this.vacated.push(executor.id);
    this.fill();
  }

  private fill(): void {
    while (this.staff.size < this.wanted && !this.retry) {
      try {
        this.staff.add(this.launch());
      } catch (error) {
        this.failed((error as Error).message);
      }
    }
  }

  /** Starts that fail during one wait are one round. */
  private failed(reason: string): void {
    if (this.wanted === 0) return;
    this.startFailure = `an executor could not start: ${reason}`;
    if (this.logsFailures) log.write('error', 'executor could not start', { reason: withoutSecrets(reason) });
    this.retry ??= setTimeout(
      () => {
        this.retry = undefined;
        this.fill();
      },
      Math.min(FIRST_BACKOFF * 2 ** this.failedRounds++, this.longestBackoff),
    );
  }
}
