import type { FormatOptions } from '../../../catalog/tables/table.js';
import type { FileFormat } from '../format.js';
import { describe } from './describe.js';
import { infer } from './infer.js';
import { readOptions, writeOptions } from './options.js';
import { open } from './reader.js';
import { csvWriting } from './writer.js';

export const csv: FileFormat = {
  checkOptions: (options, purpose) => void (purpose === 'read' ? readOptions(options) : writeOptions(options)),
  infer,
  describe,
  open,
  writing: csvWriting('.csv'),
};

const withTabs = (options: FormatOptions): FormatOptions =>
  'delimiter' in options ? options : { sep: '\t', ...options };
const tsvWriting = csvWriting('.tsv');

export const tsv: FileFormat = {
  ...csv,
  infer: (files, options, declared) => infer(files, withTabs(options), declared),
  describe: (file, columns, options) => describe(file, columns, withTabs(options)),
  writing: {
    ...tsvWriting,
    create: (scope, path, columns, options, environment) =>
      tsvWriting.create(scope, path, columns, withTabs(options), environment),
  },
};
