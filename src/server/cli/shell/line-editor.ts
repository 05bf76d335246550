import { createInterface, type Interface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';

type Typed = { readonly kind: 'line'; readonly text: string } | { readonly kind: 'interrupt' | 'end' };

/** Gives the candidates, and the end of `before` that they would replace. */
type Completer = (before: string, after: string) => Promise<[candidates: string[], word: string]>;

const CTRL_C = '\x03';
const CTRL_BACKSLASH = '\x1c';

/**
 * Reads lines from the terminal. What is typed or pasted while a statement runs is held back from readline until the
 * next prompt, so that it is not echoed into the result, and a Ctrl-C behind it is still seen at once.
 */
export class LineEditor {
  /** For Ctrl-C between prompts. */
  onInterrupt: () => void = () => undefined;

  private readonly keys = Object.assign(new PassThrough(), {
    setRawMode: (on: boolean) => process.stdin.setRawMode(on),
  });
  private readonly readline: Interface;
  /** Readline's own list, newest first. */
  private recallable: string[] = [];
  private held = '';
  private isReading = false;
  private hasInputEnded = false;
  private typed?: Typed;
  private wake: () => void = () => undefined;

  constructor(complete: Completer) {
    this.readline = createInterface({
      input: this.keys,
      output: process.stderr,
      history: this.recallable,
      completer: (before: string, done: (error: null, result: [string[], string]) => void) =>
        void complete(before, this.readline.line.slice(before.length)).then((result) => done(null, result)),
    })
      .on('history', (list) => (this.recallable = list))
      .on('line', (text) => this.settle({ kind: 'line', text }))
      .on('close', () => this.settle({ kind: 'end' }))
      .on('resume', () => this.wake())
      .on('SIGINT', () => this.interrupt())
      .on('SIGCONT', () => this.readline.prompt(true));
    // It stays, so that a Ctrl-C cannot cut short the closing of the database either.
    process.on('SIGINT', () => this.interrupt());
    process.stdin.setEncoding('utf8').on('data', (text: string) => this.receive(text));
    for (const event of ['end', 'error']) process.stdin.on(event, () => this.endInput());
  }

  /** `history` is what the Up key recalls, oldest first. */
  async read(prompt: string, history: readonly string[]): Promise<Typed> {
    this.recallable.splice(0, Infinity, ...history.toReversed());
    this.readline.setPrompt(prompt);
    this.readline.prompt();
    this.isReading = true;
    while (!this.typed) {
      if (this.held && !this.keys.isPaused()) await this.releaseLine();
      else if (this.hasInputEnded) this.readline.close();
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const { typed } = this;
    [this.typed, this.isReading] = [undefined, false];
    return typed;
  }

  close(): void {
    this.readline.close();
    process.stdin.destroy();
  }

  private receive(text: string): void {
    this.held += text;
    if (!this.isReading && text.includes(CTRL_BACKSLASH)) process.kill(process.pid, 'SIGTERM');
    if (!this.isReading && text.includes(CTRL_C)) {
      this.held = this.held.slice(this.held.lastIndexOf(CTRL_C) + 1);
      this.onInterrupt();
    }
    this.wake();
  }

  private endInput(): void {
    this.hasInputEnded = true;
    this.wake();
  }

  private async releaseLine(): Promise<void> {
    // eslint-disable-next-line no-control-regex -- Ctrl-C and Ctrl-D may end a read too
    const [piece] = /^[^\r\n\x03\x04]*(?:\r\n|[^])?/.exec(this.held) as RegExpExecArray;
    this.held = this.held.slice(piece.length);
    this.keys.write(piece.replace(/\r\n?$/, '\n'));
    await setImmediate();
  }

  private interrupt(): void {
    if (!this.isReading) return this.onInterrupt();
    if (this.readline.terminal) {
      this.readline.write(null, { ctrl: true, name: 'e' });
      process.stderr.write('^C');
      // Entering the line leaves it on the screen, however many rows it has. It is then dropped.
      this.readline.write(null, { name: 'enter' });
    }
    this.settle({ kind: 'interrupt' });
  }

  private settle(typed: Typed): void {
    this.typed = typed;
    this.wake();
  }
}
