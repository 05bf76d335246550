import { log, withoutSecrets } from '../log.js';

export type OutputStream = 'stdout' | 'stderr';

const KEPT_LINES = 1000;
const LINE_CHARACTERS = 1000;

/** The last lines that an executor printed, among the driver's notes on its life. */
export class ExecutorOutput {
  private readonly kept: string[] = [];
  private readonly unended = { stdout: '', stderr: '' };

  constructor(private readonly executorId: string) {}

  get lines(): string[] {
    return [...this.kept];
  }

  /** `text` may begin and end anywhere in a line. */
  printed(stream: OutputStream, text: string): void {
    const lines = (this.unended[stream] + text).split('\n');
    // More is held than is kept, since a URL's password is known only by what follows it.
    this.unended[stream] = (lines.pop() ?? '').slice(0, 2 * LINE_CHARACTERS);
    for (const whole of lines.slice(-KEPT_LINES)) {
      const line = withoutSecrets(whole.slice(0, 2 * LINE_CHARACTERS)).slice(0, LINE_CHARACTERS);
      this.keep(stream, line);
      log.write(stream === 'stderr' ? 'warn' : 'debug', 'executor output', { executorId: this.executorId, line });
    }
  }

  /** Keeps what was left with no end of line. */
  flush(): void {
    for (const stream of ['stdout', 'stderr'] as const) if (this.unended[stream]) this.printed(stream, '\n');
  }

  note(text: string): void {
    this.keep('driver', withoutSecrets(text).slice(0, LINE_CHARACTERS));
  }

  private keep(source: string, line: string): void {
    // A copy, or each line would keep alive all the text that it was cut from.
    const copy = Buffer.from(`${new Date().toISOString()} ${source} ${line}`).toString();
    if (this.kept.push(copy) > KEPT_LINES) this.kept.shift();
  }
}
