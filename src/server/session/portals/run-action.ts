import { unsupported } from '../../../catalog/errors.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { Action, CopyInput, StatementContext } from '../statements/action.js';

/** An action's rows, and then its tag. Nothing happens before the first read, by when COPY must have its peer. */
export async function* runAction(
  action: Action,
  { facilities }: StatementContext,
  signal: AbortSignal,
  copyPeer: () => CopyInput | undefined,
  onEnd: () => void,
): AsyncGenerator<ResultChunk, string | undefined> {
  const { columns, copy } = action;
  const input = copyPeer();
  if (copy && !input) {
    const what = copy.direction === 'in' ? 'COPY FROM STDIN' : 'COPY TO STDOUT';
    throw unsupported(`${what} outside PostgreSQL's protocol`);
  }
  const chunks = action.run(signal, input);
  try {
    for (;;) {
      const step = await chunks.next();
      if (facilities.mustWait) await facilities.wait(signal);
      // Rows cut short by an abort must not pass for the whole result.
      if (columns || copy?.direction === 'out') signal.throwIfAborted();
      if (step.done) return step.value;
      yield step.value;
    }
  } finally {
    await chunks.return(undefined).finally(onEnd);
  }
}
