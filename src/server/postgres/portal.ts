// Sends what an execution gives.
import type { Format } from '../encoding/cells.js';
import { DataRows } from '../encoding/data-rows.js';
import { WRITE_BYTES } from '../flow.js';
import type { Execution } from '../session/session.js';
import type { CopyStream } from '../session/statements/action.js';
import { copyData } from './copy-in.js';
import { CopyWriter } from './copy-rows.js';
import type { Inbox } from './inbox.js';
import type { Outbox } from './outbox.js';

async function sendAll(rows: DataRows, outbox: Outbox): Promise<void> {
  while (!rows.isDone) {
    rows.writeTo(outbox.writer, Infinity, WRITE_BYTES);
    await outbox.keepPace();
  }
}

/** Resolves to the command tag, or to undefined if it stopped at the limit. */
export async function sendRows(
  execution: Execution,
  formats: readonly Format[],
  outbox: Outbox,
  maxRows: number,
): Promise<string | undefined> {
  for (let sent = 0; sent < maxRows;) {
    const chunk = await execution.next(maxRows - sent);
    if (!chunk) return execution.tag(sent);
    await sendAll(new DataRows(chunk, formats, execution.environment), outbox);
    sent += chunk.rows;
  }
  execution.suspend();
  return undefined;
}

/** Resolves to the command tag. */
export async function runCopy(execution: Execution, stream: CopyStream, inbox: Inbox, outbox: Outbox): Promise<string> {
  execution.acceptCopy((signal) => {
    outbox.copyResponse(stream);
    outbox.flush();
    return copyData(inbox, signal);
  });
  let chunk = await execution.next();
  if (stream.direction === 'in') return execution.tag();
  const writer = new CopyWriter(stream, execution.environment);
  outbox.copyResponse(stream);
  writer.begin(outbox.writer);
  for (; chunk; chunk = await execution.next()) await sendAll(writer.rowsOf(chunk), outbox);
  writer.end(outbox.writer);
  outbox.say('copyDone');
  return execution.tag();
}
