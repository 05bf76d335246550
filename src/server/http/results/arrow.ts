import { ArrowStreamEncoder } from '../../../exec/formats/arrow/stream-encoder.js';
import type { ByteWriter } from '../../encoding/byte-writer.js';
import { WRITE_BYTES } from '../../flow.js';
import { errorBody } from '../errors.js';
import type { EncoderFactory } from './format.js';

const CONTINUATION = -1;
/** Messages are padded to multiples of this. */
const ALIGNMENT = 8;

const append = (out: ByteWriter, { buffer, byteOffset, byteLength }: Uint8Array): ByteWriter =>
  out.copy(Buffer.from(buffer, byteOffset, byteLength));

export const arrow: EncoderFactory = (columns, environment) => {
  const encoder = new ArrowStreamEncoder(columns, environment);
  return {
    head: (out) => append(out, encoder.schema()),
    *rows(out, chunk) {
      const [header, body] = encoder.batch(chunk);
      append(out, header);
      if (body.length < WRITE_BYTES) append(out, body);
      yield body.length < WRITE_BYTES ? undefined : body;
    },
    tail: (out) => append(out, encoder.end()),
    // Readers take a stream that stops between messages for whole. So this starts one, and sends less than it promises.
    failure(out, error) {
      const line = Buffer.from(`\n${errorBody(error)}`);
      const prefix = Buffer.alloc(8);
      prefix.writeInt32LE(CONTINUATION);
      prefix.writeInt32LE((Math.floor(line.length / ALIGNMENT) + 1) * ALIGNMENT, 4);
      out.copy(prefix).copy(line);
    },
  };
};
