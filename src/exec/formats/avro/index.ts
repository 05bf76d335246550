import type { RowGroupSummary } from '../../../catalog/tables/table.js';
import { mergingSchemas, withInput } from '../binary/typed-files.js';
import { named } from '../columns/matching.js';
import { columnWidening } from '../columns/widening.js';
import type { FileFormat } from '../format.js';
import { type BlockRange, readHeader, recordsPerByte } from './container.js';
import { open, TITLE } from './reader.js';
import { compileSchema } from './schema.js';

const MIN_RANGE_BYTES = 2 ** 20;
const MAX_RANGE_BYTES = 2 ** 24;
const USUAL_RANGES = 16;

export const avro: FileFormat = {
  ...mergingSchemas('avro', (file) =>
    withInput(file, TITLE, (input) =>
      compileSchema(readHeader(input, file.size).schema).fields.map(({ name, type }) => ({ name, type })),
    ),
  ),
  describe: (file, columns) =>
    withInput(file, TITLE, (input) => {
      const { size } = file;
      const header = readHeader(input, size);
      const { fields } = compileSchema(header.schema);
      for (const column of columns) {
        const field = named(fields, column.name);
        if (field) columnWidening(field, column);
      }
      const density = recordsPerByte(input, size, header);
      const step = Math.min(Math.max(Math.ceil(size / USUAL_RANGES), MIN_RANGE_BYTES), MAX_RANGE_BYTES);
      const summaries = columns.map(() => ({}));
      const rowGroups: RowGroupSummary[] = [];
      for (let from = header.end; from < size; from += step) {
        const detail: BlockRange = { from, to: Math.min(from + step, size) };
        const bytes = detail.to - from;
        rowGroups.push({ rows: Math.ceil(bytes * density), isEstimate: true, bytes, columns: summaries, detail });
      }
      return { rowGroups };
    }),
  open,
};
