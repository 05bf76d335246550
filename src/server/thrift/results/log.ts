import { TEXT } from '../../../catalog/types/type.js';
import type { Notice } from '../../session/session.js';
import { LIMITS } from '../limits.js';
import { type Page, type PageRequest, startOfPage } from './pages.js';
import { newRowSet } from './row-sets.js';
import { chunkOf, PLAIN_ENVIRONMENT } from './value-chunks.js';

/** An operation's notices. It may grow between two reads. */
export class OperationLog {
  private readonly lines: string[] = [];
  private lastStart = 0;
  private position = 0;

  add({ severity, message, detail }: Notice): void {
    const { lines } = this;
    if (lines.length < LIMITS.logLines) lines.push(`${severity}: ${message}${detail ? `\nDETAIL: ${detail}` : ''}`);
    else lines[LIMITS.logLines] = `WARNING: notices after the first ${LIMITS.logLines} are left out`;
  }

  read(request: PageRequest): Page {
    const start = (this.lastStart = startOfPage(request, this.lastStart, this.position));
    const rows = this.lines.slice(start, start + request.maxRows).map((line) => [line]);
    const results = newRowSet(request.version, [TEXT], start);
    results.add(chunkOf([TEXT], rows), PLAIN_ENVIRONMENT);
    this.position = start + rows.length;
    return { results, hasMoreRows: this.position < this.lines.length };
  }
}
