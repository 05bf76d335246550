import { SqlError, unsupported } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { Pacer } from '../../flow.js';
import { Cursor } from '../../session/portals/cursor.js';
import type { ResultColumn } from '../../session/session.js';
import { LIMITS } from '../limits.js';
import { ORIENTATIONS } from '../structs.js';
import { newRowSet, type RowSet } from './row-sets.js';

export interface PageRequest {
  readonly version: number;
  readonly orientation: number;
  readonly maxRows: number;
}

export interface Page {
  readonly results: RowSet;
  readonly hasMoreRows: boolean;
}

/** Values that are encoded between two looks at the page's size and the clock. */
const STEP_VALUES = 8192;
/** So few that even very wide rows do not overfill a page. */
const FIRST_STEP_ROWS = 16;
const CANNOT_SCROLL = '55000';

/** The row that a page begins with, given where the last one began and ended. */
export function startOfPage({ orientation, maxRows }: PageRequest, lastStart: number, lastEnd: number): number {
  const name = ORIENTATIONS[orientation] ?? orientation;
  if (name === 'NEXT') return lastEnd;
  if (name === 'PRIOR') return Math.max(0, lastStart - maxRows);
  if (name === 'FIRST') return 0;
  throw unsupported(`FETCH_${name}`);
}

/** A result that is read no further than its client asks, and can be read again while it is small. */
export class Pages {
  readonly cursor: Cursor;
  private readonly pacer = new Pacer();
  private lastStart = 0;
  private position = 0;

  constructor(
    readonly columns: readonly ResultColumn[],
    private readonly environment: Environment,
    chunks: AsyncGenerator<ResultChunk, undefined>,
    scratchDirectory: string,
    /** Called whenever it stops to wait for the client. */
    private readonly onPause?: () => void,
  ) {
    this.cursor = new Cursor(chunks, 'whileSmall', scratchDirectory);
  }

  async readAhead(limit: number): Promise<void> {
    await this.cursor.readAhead((bytes) => bytes < limit);
    this.cursor.throwIfFailed();
    this.onPause?.();
  }

  /** Throws for a request that cannot be met, which leaves the result as it was. */
  startOf(request: PageRequest): number {
    const start = startOfPage(request, this.lastStart, this.position);
    if (start === this.position || this.cursor.isScrollable) return start;
    throw new SqlError(CANNOT_SCROLL, 'the result is too large to be read again', { hint: 'Run the statement again.' });
  }

  /** One call at a time. */
  async read(start: number, { version, maxRows }: PageRequest, signal: AbortSignal): Promise<Page> {
    const { columns, cursor } = this;
    if (start !== this.position) await cursor.move({ direction: 'absolute', count: start }, signal);
    this.lastStart = this.position = start;
    const results = newRowSet(
      version,
      columns.map(({ type }) => type),
      start,
    );
    while (results.rows < maxRows && results.bytes < LIMITS.pageBytes) {
      const chunk = await cursor.next(Math.min(this.stepFor(results), maxRows - results.rows));
      signal.throwIfAborted();
      if (!chunk) return { results, hasMoreRows: false };
      results.add(chunk, this.environment);
      this.position += chunk.rows;
      await this.pacer.giveWay();
    }
    this.onPause?.();
    return { results, hasMoreRows: true };
  }

  /** The rows that should still fit, going by those that the page has. */
  private stepFor({ rows, bytes }: RowSet): number {
    const fitting = rows === 0 ? FIRST_STEP_ROWS : ((LIMITS.pageBytes - bytes) * rows) / bytes;
    return Math.ceil(Math.min(fitting, STEP_VALUES / this.columns.length));
  }
}
