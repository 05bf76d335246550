import type { FormatOptions } from '../../../catalog/tables/table.js';
import { mergingSchemas } from '../binary/typed-files.js';
import type { FileFormat } from '../format.js';
import { booleanOption, invalidOption, refuseOtherOptions } from '../options.js';
import { columnsIn, describeFile } from './read/describe.js';
import { openReader } from './read/reader.js';
import { createWriter, type WriterOptions } from './write/file-writer.js';

const OPTIONS = { read: ['mergeSchema', 'requireEndMarker'], write: ['compression', 'stream'] };

function writerOptions(options: FormatOptions): WriterOptions {
  const { compression = 'none' } = options;
  if (!/^(zstd|none|uncompressed)$/i.test(compression)) {
    throw invalidOption('compression', compression, 'zstd or uncompressed');
  }
  return { isStream: booleanOption(options, 'stream') ?? false, isCompressed: compression.toLowerCase() === 'zstd' };
}

export const arrow: FileFormat = {
  isColumnar: true,
  hasFooter: true,
  checkOptions(options, purpose) {
    refuseOtherOptions(options, OPTIONS[purpose], 'arrow');
    for (const name of OPTIONS.read) booleanOption(options, name);
    writerOptions(options);
  },
  infer: mergingSchemas('arrow', columnsIn).infer,
  describe: (file, columns, options) => describeFile(file, columns, booleanOption(options, 'requireEndMarker') ?? true),
  open: openReader,
  writing: {
    extension: (options) => (writerOptions(options).isStream ? '.arrows' : '.arrow'),
    create: ({ memory }, path, columns, options, environment) =>
      createWriter(memory, path, columns, writerOptions(options), environment),
  },
};
