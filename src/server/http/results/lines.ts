import type { Environment } from '../../../catalog/functions/definition.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { ByteWriter } from '../../encoding/byte-writer.js';
import { DataRows } from '../../encoding/data-rows.js';
import { WRITE_BYTES } from '../../flow.js';

export type LineWriter = (out: ByteWriter, rows: DataRows, row: number) => void;

/** For the formats that are made from PostgreSQL's text of each cell, which goes straight from the chunk's bytes. */
export function* writeLines(out: ByteWriter, chunk: ResultChunk, environment: Environment, line: LineWriter) {
  const formats = chunk.types.map(() => 'text' as const);
  const rows = new DataRows(chunk, formats, environment, line);
  while (!rows.isDone) {
    rows.writeTo(out, Infinity, WRITE_BYTES);
    if (out.length >= WRITE_BYTES) yield;
  }
}

/** The slow way, for the few cells that cannot stay as they were just written. */
export function rewrite(out: ByteWriter, from: number, change: (text: string) => string): void {
  const text = out.bytes.toString('utf8', from, out.length);
  out.length = from;
  out.text(change(text));
}

/** `isSpecial` has an entry for each byte. */
export function holdsAny({ bytes, length }: ByteWriter, from: number, isSpecial: Uint8Array): boolean {
  for (let at = from; at < length; at++) if (isSpecial[bytes[at]]) return true;
  return false;
}

export const bytesMatching = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
