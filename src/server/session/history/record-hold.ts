import type { SqlError } from '../../../catalog/errors.js';
import type { LiveQuery } from './live-query.js';

/** An execution's share in a record of the history. Once it has let go, what it reports is ignored. */
export class RecordHold {
  constructor(
    private record: LiveQuery | undefined,
    /** It runs the recorded statement itself, and not the query of a cursor that the statement declared. */
    private readonly isStatement: boolean,
  ) {
    record?.hold();
  }

  count(rows: number): void {
    if (this.record) this.record.rows += rows;
  }

  release(tag: string, error?: SqlError): void {
    const { record } = this;
    this.record = undefined;
    if (record && this.isStatement) record.tag = tag;
    record?.release(error);
  }

  /** For one that was never read. A statement then leaves no record. */
  abandon(): void {
    if (!this.isStatement) return;
    this.record?.abandon();
    this.record = undefined;
  }
}
