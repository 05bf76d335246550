import type { S3Config } from './config.js';
import { beginUpload, finishUpload, put, putPart, type Upload } from './uploads.js';

/** Makes an object of bytes as they come, holding a part at a time. After a failure, the caller aborts its upload. */
export async function putStream(
  signal: AbortSignal,
  config: S3Config,
  path: string,
  pieces: AsyncIterable<Uint8Array>,
): Promise<void> {
  const held: Uint8Array[] = [];
  const etags: string[] = [];
  let [heldBytes, size] = [0, 0];
  let upload: Upload | undefined;
  const takeHeld = (): ArrayBuffer => {
    const all = new Uint8Array(heldBytes);
    for (const piece of held.splice(0).reverse()) all.set(piece, (heldBytes -= piece.length));
    return all.buffer;
  };
  const sendPart = async (): Promise<void> => {
    upload ??= await beginUpload(signal, config, path);
    etags.push(await putPart(signal, config, upload, etags.length + 1, takeHeld()));
  };
  for await (const piece of pieces) {
    if (heldBytes >= config.partBytes) await sendPart();
    held.push(piece);
    heldBytes += piece.length;
    size += piece.length;
  }
  if (!upload) return put(signal, config, path, takeHeld());
  await sendPart();
  await finishUpload(signal, config, upload, etags, size);
}
