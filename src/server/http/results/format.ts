import type { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { typeName } from '../../../catalog/types/names.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { ByteWriter } from '../../encoding/byte-writer.js';
import type { Notice, ResultColumn } from '../../session/session.js';

export interface Outcome {
  /** The last statement's command tag. */
  readonly tag: string;
  readonly notices: readonly Notice[];
}

/** Writes one result. */
export interface ResultEncoder {
  head(out: ByteWriter): void;
  /** Yields, between rows, whenever `out` holds enough to be sent. Bytes that it yields are sent after those, uncopied. */
  rows(out: ByteWriter, chunk: ResultChunk): Iterable<Uint8Array | void>;
  /** Only once all is committed. */
  tail(out: ByteWriter, outcome: Outcome): void;
  /** In place of the tail: it must not read as a whole result, even where the broken transfer goes unseen. */
  failure(out: ByteWriter, error: SqlError): void;
}

export type EncoderFactory = (columns: readonly ResultColumn[], environment: Environment) => ResultEncoder;

export const describeColumns = (columns: readonly ResultColumn[]): { name: string; type: string }[] =>
  columns.map(({ name, type }) => ({ name, type: typeName(type) }));
