import type { Environment } from '../../../catalog/functions/definition.js';
import type { ResultChunk } from '../../driver/result-chunk.js';
import { batchHeader, endOfStream, type NamedType, schemaMessage } from './write/metadata.js';
import { bodyEncoder } from './write/record-batch.js';

/** A result as an Arrow IPC stream: `schema`, a `batch` for each chunk, then `end`. The caller may keep all bytes. */
export class ArrowStreamEncoder {
  private readonly encodeBody: ReturnType<typeof bodyEncoder>;

  constructor(
    private readonly columns: readonly NamedType[],
    environment: Environment,
  ) {
    this.encodeBody = bodyEncoder(columns, environment);
  }

  schema(): Uint8Array {
    return schemaMessage(this.columns);
  }

  batch(chunk: ResultChunk): [header: Uint8Array, body: Uint8Array] {
    const body = this.encodeBody(chunk.views.bytes, chunk);
    return [batchHeader(chunk.rows, body), body.written];
  }

  end(): Uint8Array {
    return endOfStream();
  }
}
