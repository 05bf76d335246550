// CSV as PostgreSQL's COPY writes it, with a header.
import type { ByteWriter } from '../../encoding/byte-writer.js';
import type { EncoderFactory } from './format.js';
import { bytesMatching, holdsAny, type LineWriter, rewrite, writeLines } from './lines.js';

const [COMMA, LF, BACKSLASH, POINT] = Buffer.from(',\n\\.');
const NEEDS_QUOTES = bytesMatching(/[",\r\n]/);

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** Quotes the field that has just been written, if it needs that. A bare empty one is NULL, and `\.` ends a COPY. */
function protect(out: ByteWriter, from: number): void {
  const { bytes, length } = out;
  const isEndMarker = length - from === 2 && bytes[from] === BACKSLASH && bytes[from + 1] === POINT;
  if (length === from || isEndMarker || holdsAny(out, from, NEEDS_QUOTES)) rewrite(out, from, quoted);
}

export const csv: EncoderFactory = (columns, environment) => {
  const line: LineWriter = (out, rows, row) => {
    for (let column = 0; column < columns.length; column++) {
      if (column > 0) out.byte(COMMA);
      const from = out.length;
      if (rows.writeCell(out, row, column)) protect(out, from);
    }
    out.byte(LF);
  };
  return {
    head(out) {
      columns.forEach(({ name }, column) => {
        const from = out.length;
        protect(out.text(name), from);
        out.byte(column === columns.length - 1 ? LF : COMMA);
      });
    },
    rows: (out, chunk) => writeLines(out, chunk, environment, line),
    tail: () => undefined,
    // The quote is never closed.
    failure: (out, { code, message }) =>
      out.text(`"ERROR ${code}: ${message.replaceAll('"', "'").replace(/\s+/g, ' ')}\n`),
  };
};
