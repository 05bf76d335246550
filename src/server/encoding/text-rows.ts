import type { Environment } from '../../catalog/functions/definition.js';
import { textFormatter } from '../../catalog/types/text.js';
import type { ResultChunk } from '../../exec/driver/result-chunk.js';

/** Values in PostgreSQL's text format. */
export type TextRow = readonly (string | null)[];

export function textRows(chunk: ResultChunk, environment: Environment): TextRow[] {
  const formatters = chunk.types.map((type) => textFormatter(type, environment));
  return chunk.toRows().map((row) => row.map((value, index) => (value === null ? null : formatters[index](value))));
}
