import type { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { sliceChunk } from '../../session/portals/chunk-parts.js';
import { Spool } from '../../session/portals/spool.js';
import type { ResultColumn } from '../../session/session.js';
import type { RowSink } from '../results/response.js';

/** The rows of an asynchronous query, most of them in a scratch file. */
export class HeldResult {
  private readonly spool: Spool;
  private droppedFor?: SqlError;

  constructor(
    readonly columns: readonly ResultColumn[],
    private readonly environment: Environment,
    directory: string,
  ) {
    this.spool = new Spool(directory);
  }

  get rows(): number {
    return this.spool.rows;
  }

  get bytes(): number {
    return this.droppedFor ? 0 : this.spool.bytes;
  }

  add(chunk: ResultChunk): Promise<void> {
    return this.spool.add(chunk);
  }

  /** After the last `add`. */
  seal(): Promise<void> {
    return this.spool.shed();
  }

  async sendPage(sink: RowSink, offset: number, limit: number): Promise<void> {
    this.checkHeld();
    sink.begin(this.columns, this.environment);
    const end = Math.min(this.rows, offset + limit);
    for (let row = offset; row < end;) {
      const { chunk, start } = await this.spool.chunkAt(row, { keepsLast: false }).finally(() => this.checkHeld());
      const to = Math.min(end, start + chunk.rows);
      await sink.add(sliceChunk(chunk, row - start, to - start));
      row = to;
    }
  }

  /** Not during an `add`. A page that is on its way fails with `reason`, as later ones do. */
  drop(reason: SqlError): void {
    this.droppedFor ??= reason;
    void this.spool.close();
  }

  private checkHeld(): void {
    if (this.droppedFor) throw this.droppedFor;
  }
}
