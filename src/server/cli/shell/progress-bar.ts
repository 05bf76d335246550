import type { TaskProgress } from '../../task-progress.js';

const MAX_COLUMNS = 80;
const ERASE_LINE = '\r\x1b[K';

/** As Spark's: `[Stage 2:=====>      (12 + 2) / 32]` has 12 tasks done and 2 running. */
function bar({ stage, tasks: { succeeded, running, total } }: TaskProgress, columns: number): string {
  const [head, tail] = [`[Stage ${stage}:`, ` (${succeeded} + ${running}) / ${total}]`];
  const room = Math.max(1, columns - head.length - tail.length);
  const done = Math.min(room - 1, Math.floor((room * succeeded) / Math.max(1, total)));
  return (head + `${'='.repeat(done)}>`.padEnd(room) + tail).slice(0, columns);
}

/** Drawn on standard error, over itself. */
export class ProgressBar {
  static get fitsTerminal(): boolean {
    return process.stderr.isTTY && process.env.TERM !== 'dumb';
  }

  private isShown = false;

  show(progress: TaskProgress): void {
    // In the last column, the cursor would wrap.
    const columns = Math.min(process.stderr.columns || MAX_COLUMNS, MAX_COLUMNS) - 1;
    process.stderr.write(ERASE_LINE + bar(progress, columns));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) process.stderr.write(ERASE_LINE);
    this.isShown = false;
  }
}
