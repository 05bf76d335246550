import type { Environment } from '../../../../catalog/functions/definition.js';
import type { Memory } from '../../../memory/memory.js';
import { OutputFile } from '../../binary/output-file.js';
import { zstdCompress } from '../../codecs/zstd-compress.js';
import type { FileWriter } from '../../format.js';
import { Codec, FILE_MAGIC } from '../format.js';
import { Body } from './body.js';
import { batchHeader, endOfStream, footer, type NamedType, schemaMessage } from './metadata.js';
import { bodyEncoder } from './record-batch.js';

export interface WriterOptions {
  readonly isStream: boolean;
  readonly isCompressed: boolean;
}

/** Each buffer alone, after its size. */
function compress({ bytes, length, nodes, buffers }: Body): Body {
  const out = new Body(length);
  for (const number of nodes) out.nodes.push(number);
  for (let i = 0; i < buffers.length; i += 2) {
    const [from, size] = [buffers[i], buffers[i + 1]];
    const start = out.extend(size > 0 ? 8 : 0);
    if (size > 0) {
      out.bytes.writeBigInt64LE(BigInt(size), start);
      out.append(zstdCompress(bytes.subarray(from, from + size)));
    }
    out.endBuffer(start);
  }
  return out;
}

/** Each batch becomes a record batch, so no rows are held back. */
export function createWriter(
  memory: Memory,
  path: string,
  columns: readonly NamedType[],
  { isStream, isCompressed }: WriterOptions,
  environment: Environment,
): FileWriter {
  const file = new OutputFile(path);
  const encodeBody = bodyEncoder(columns, environment);
  const blocks: number[] = [];
  let rows = 0;
  if (!isStream) file.write(Buffer.concat([FILE_MAGIC], 8));
  file.write(schemaMessage(columns));
  return {
    append(batch) {
      const plain = encodeBody(memory.bytes, batch);
      const body = isCompressed ? compress(plain) : plain;
      const header = batchHeader(batch.rows, body, isCompressed ? Codec.zstd : undefined);
      blocks.push(file.position, header.length, body.length);
      file.write(header);
      file.write(body.written);
      rows += batch.rows;
    },
    finish() {
      file.write(endOfStream());
      if (!isStream) {
        const listing = footer(columns, blocks);
        const length = Buffer.alloc(4);
        length.writeInt32LE(listing.length);
        file.write(Buffer.concat([listing, length, FILE_MAGIC]));
      }
      file.finish();
      return { rows };
    },
    abort: () => file.abort(),
  };
}
