import { SqlError } from '../../catalog/errors.js';
import { WRITE_BYTES } from '../flow.js';
import type { Execution } from '../session/session.js';
import { DataRows } from './data-rows.js';
import type { Format } from './frontend.js';
import type { Outbox } from './outbox.js';

/** An execution, and how far its rows have been sent. */
export class Portal {
  private pending: DataRows | undefined;
  private hasEnded = false;

  constructor(
    private readonly name: string,
    readonly execution: Execution,
    readonly formats: readonly Format[] = [],
  ) {}

  /** Sends at most `maxRows`. Resolves to the command tag, or to undefined if it stopped at the limit. */
  async fetch(outbox: Outbox, maxRows = Infinity): Promise<string | undefined> {
    const { execution } = this;
    if (this.hasEnded && !execution.columns) throw new SqlError('55000', `portal "${this.name}" cannot be run`);
    let sent = 0;
    while (sent < maxRows) {
      if (!this.pending || this.pending.isDone) {
        const chunk = await execution.next();
        this.hasEnded = !chunk;
        if (!chunk) return execution.tag(sent);
        this.pending = new DataRows(chunk, this.formats, execution.environment);
      }
      sent += this.pending.writeTo(outbox.writer, maxRows - sent, WRITE_BYTES);
      await outbox.keepPace();
    }
    execution.suspend();
    return undefined;
  }
}
