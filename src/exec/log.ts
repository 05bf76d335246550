// The server's log: a line of JSON on standard error for each event.
import { redactedSql, redactedUrl } from '../catalog/secrets.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'off'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** Whoever logs a user's text hides its secrets first. */
type Fields = Readonly<Record<string, string | number | boolean | undefined>>;

const FIELD_CHARACTERS = 10_000;
/** A reader that has stalled must not fill the server's memory. */
const MAX_UNREAD_BYTES = 4 * 2 ** 20;
/** JSON leaves these as they are, but they can drive a terminal or end a line. */
const UNESCAPED_CONTROLS = /[\x7f-\x9f\u2028\u2029]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const bounded = (_name: string, value: unknown): unknown =>
  typeof value === 'string' ? value.slice(0, FIELD_CHARACTERS) : value;

export const isLogLevel = (name: unknown): name is LogLevel => LOG_LEVELS.includes(name as LogLevel);

/** For text that may quote a statement or a URL. */
export const withoutSecrets = (text: string): string => redactedUrl(redactedSql(text.slice(0, FIELD_CHARACTERS)));

class Log {
  level: LogLevel = 'warn';

  private droppedLines = 0;
  private hasWritten = false;

  /** `message` is fixed text, so that lines can be found by it. */
  write(level: Exclude<LogLevel, 'off'>, message: string, fields: Fields = {}): void {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(this.level)) return;
    const { stderr } = process;
    // A reader that has gone must not stop the server.
    if (!this.hasWritten) stderr.on('error', () => {});
    this.hasWritten = true;
    if (stderr.writableLength > MAX_UNREAD_BYTES) return void this.droppedLines++;
    const droppedLines = this.droppedLines || undefined;
    this.droppedLines = 0;
    const line = JSON.stringify({ time: new Date().toISOString(), level, message, ...fields, droppedLines }, bounded);
    stderr.write(`${line.replace(UNESCAPED_CONTROLS, escaped)}\n`);
  }
}

export const log = new Log();

const loggedFaults = new WeakSet<Error>();

/** Logs a fault of the server's own, once. `censor` knows the secrets of the statement that met it. */
export function logFault(error: Error, queryId?: number, censor: (text: string) => string = String): void {
  if (loggedFaults.has(error)) return;
  loggedFaults.add(error);
  const frames = error.stack?.match(/^ {4}at .*:\d+:\d+\)?$/gm) ?? [];
  const stack = frames.map((frame) => frame.trim()).join('\n');
  log.write('error', 'internal error', { queryId, error: withoutSecrets(censor(error.message)), stack: censor(stack) });
}
