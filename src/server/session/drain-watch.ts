import { SqlError } from '../../catalog/errors.js';
import type { ParsedStatement } from '../../planner/parser/parse.js';
import type { SessionRegistry } from './registry.js';
import type { TransactionBlock } from './transactions/transaction-block.js';

const USES_CURSOR = /^(fetch|move|close)\b/i;

const finishesEarlierWork = ({ exitsTransaction, text }: ParsedStatement): boolean =>
  exitsTransaction || USES_CURSOR.test(text);

/** What one session may still do while the server drains, and whether the server should wait for it. */
export class DrainWatch {
  /** All that a client sends before its next sync may run, if the first of it came before the drain. */
  private isInRequest = false;
  private wasCaughtInRequest = false;

  constructor(
    private readonly sessions: Pick<SessionRegistry, 'isDraining'>,
    private readonly block: TransactionBlock,
  ) {}

  /** A statement that was let finish would have finished for nothing, if its transaction could not commit. */
  get isBusy(): boolean {
    const { block } = this;
    if (this.isInRequest || (this.wasCaughtInRequest && block.status === 'open')) return true;
    return [...block.portals.all].some(({ isUnfinished }) => isUnfinished);
  }

  noteRequest(): void {
    this.isInRequest ||= !this.sessions.isDraining;
  }

  admit(statement?: ParsedStatement): void {
    this.noteRequest();
    if (this.isInRequest || (statement && finishesEarlierWork(statement))) return;
    throw new SqlError('57P01', 'the server is shutting down, and takes no new statement');
  }

  noteSync(): void {
    this.wasCaughtInRequest ||= this.isInRequest && this.sessions.isDraining;
    this.isInRequest = false;
  }
}
