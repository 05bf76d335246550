import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

/** Drops a byte-order mark, and refuses what would turn into replacement characters. */
export function decodeInput(bytes: Buffer, source: string): string {
  if (!isUtf8(bytes)) throw new Error(`${source} is not UTF-8 text`);
  return new TextDecoder().decode(bytes);
}

export function readTextFile(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${(error as Error).message.replace(/^\w+: |,.*/gs, '')}`, { cause: error });
  }
  return decodeInput(bytes, path);
}
