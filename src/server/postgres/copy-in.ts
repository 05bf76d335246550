import { SqlError } from '../../catalog/errors.js';
import { BodyReader } from './body-reader.js';
import type { Inbox } from './inbox.js';

/** The client's side of COPY FROM STDIN, up to CopyDone. */
export async function* copyData(inbox: Inbox, signal: AbortSignal): AsyncGenerator<Buffer> {
  for (;;) {
    const { type, body } = await inbox.nextMessage(signal);
    if (type === 'c') return;
    if (type === 'd') yield body;
    else if (type === 'f') throw new SqlError('57014', `COPY from stdin failed: ${new BodyReader(body).string()}`);
    // A client may have sent Flush or Sync before it knew that the statement was a COPY.
    else if (type !== 'H' && type !== 'S') {
      const code = type.charCodeAt(0).toString(16).toUpperCase();
      throw new SqlError('08P01', `unexpected message type 0x${code} during COPY from stdin`);
    }
  }
}
