import { log, withoutSecrets } from '../../log.js';
import type { LaunchedProcess, LaunchRequest } from './launcher.js';

/** A manager hears of a process's end a second or two after its connection has closed. */
const CAUSE_PATIENCE = 4000;

interface Manager {
  /** The executor was lost, so a look at its pod or job is due. */
  inquire?(): void;
  /** Its pod or job is of no more use, whether or not it has begun or ended. */
  release(): void;
}

/** One executor in a cluster manager's hands, from the request for it until it has ended or is withdrawn. */
export class Placement implements LaunchedProcess {
  readonly exited: Promise<string>;
  phase: 'waiting' | 'joined' | 'lost' | 'ended' = 'waiting';
  obstacle: string | undefined;

  private resolve!: (how: string) => void;
  private patience: NodeJS.Timeout | undefined;

  constructor(
    readonly request: LaunchRequest,
    private readonly manager: Manager,
  ) {
    this.exited = new Promise((resolve) => (this.resolve = resolve));
  }

  get hasEnded(): boolean {
    return this.phase === 'ended';
  }

  /** A wait that `isUsual` is not worth a line in the server's log. */
  waits(obstacle: string, isUsual: boolean): void {
    if (this.phase !== 'waiting' || obstacle === this.obstacle) return;
    this.obstacle = obstacle;
    const { executorId, output } = this.request;
    output.note(obstacle);
    log.write(isUsual ? 'debug' : 'warn', 'executor waiting', { executorId, reason: withoutSecrets(obstacle) });
  }

  joined(): void {
    if (this.phase === 'waiting') [this.phase, this.obstacle] = ['joined', undefined];
  }

  kill(findCause: boolean): void {
    if (!findCause || this.phase !== 'joined') return this.end('it was withdrawn');
    this.phase = 'lost';
    this.patience = setTimeout(() => this.end('its cluster manager told of no end, so it was stopped'), CAUSE_PATIENCE);
    this.manager.inquire?.();
  }

  end(how: string): void {
    if (this.hasEnded) return;
    this.phase = 'ended';
    clearTimeout(this.patience);
    this.manager.release();
    this.resolve(how);
  }
}

/** The end of what a process printed, on one line. */
export function lastWords(printed: string): string {
  const lines = printed.split('\n').flatMap((line) => line.trim() || []);
  const text = lines.slice(-10).join(' | ');
  return text.length > 600 ? `…${text.slice(-600)}` : text;
}
