import { appendFileSync, closeSync, fchmodSync, fstatSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { redactedSql } from '../../../catalog/secrets.js';

const KEPT_ENTRIES = 1000;
const MAX_ENTRY_CHARACTERS = 100_000;
const OWNER_ONLY = 0o600;

/** None for a line that is damaged. */
function entriesIn(line: string): string[] {
  try {
    const entry: unknown = JSON.parse(line);
    return typeof entry === 'string' ? [entry] : [];
  } catch {
    return [];
  }
}

/** What has been entered, as a JSON string to a line. It only appends, so that several shells can share the file. */
export class ShellHistory {
  /** Oldest first. It includes what is not fit for the file. */
  entries: string[] = [];

  private path: string | undefined = process.env.BULTI_HISTORY ?? join(homedir(), '.bulti_history');

  constructor() {
    this.withFile((file, path) => {
      const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean);
      const entries = lines.flatMap(entriesIn);
      this.entries = entries.slice(-KEPT_ENTRIES);
      // A file that holds anything else may be another program's, and is never cut.
      if (entries.length > 2 * KEPT_ENTRIES && entries.length === lines.length) {
        writeFileSync(path, `${lines.slice(-KEPT_ENTRIES).join('\n')}\n`);
      }
    });
  }

  add(typed: string): void {
    const entry = typed.trim();
    if (!entry || entry === this.entries.at(-1)) return;
    if (this.entries.push(entry) > KEPT_ENTRIES) this.entries.shift();
    if (entry.length > MAX_ENTRY_CHARACTERS || redactedSql(entry) !== entry) return;
    this.withFile((file) => appendFileSync(file, `${JSON.stringify(entry)}\n`));
  }

  /** After a failure, the shell goes on without the file. */
  private withFile(use: (file: number, path: string) => void): void {
    if (!this.path) return;
    let file: number | undefined;
    try {
      file = openSync(this.path, 'a+', OWNER_ONLY);
      // A device, such as /dev/null, must keep its mode.
      if (!fstatSync(file).isFile()) return;
      fchmodSync(file, OWNER_ONLY);
      use(file, this.path);
    } catch (error) {
      console.error(`History will not be saved: ${(error as Error).message}`);
      this.path = undefined;
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }
}
