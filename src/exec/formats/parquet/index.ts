import type { FileIdentity, FormatOptions } from '../../../catalog/tables/table.js';
import { withFootersAhead } from '../../storage/index.js';
import { missingColumnNotices } from '../columns/matching.js';
import type { FileFormat } from '../format.js';
import { booleanOption, invalidOption, refuseOtherOptions } from '../options.js';
import { type Footer, readFooter } from './metadata/footer.js';
import { mergedColumns } from './metadata/merge-schemas.js';
import { probesOf } from './metadata/probes.js';
import { columnBounds, summarize } from './metadata/summary.js';
import { ParquetReader } from './reader.js';
import { ParquetWriter, type WriterCodec } from './write/writer.js';

const CODECS: readonly WriterCodec[] = ['snappy', 'zstd', 'gzip', 'uncompressed'];

function codecOf({ compression = 'snappy' }: FormatOptions): WriterCodec {
  const name = compression.toLowerCase().replace(/^none$/, 'uncompressed');
  const codec = CODECS.find((each) => each === name);
  if (!codec) throw invalidOption('compression', compression, CODECS.join(', '));
  return codec;
}

/** One at a time, so that they are not all in memory. */
function* footersOf(files: readonly FileIdentity[]): Generator<Footer> {
  for (const file of withFootersAhead(files)) yield readFooter(file);
}

function* storedColumns(files: readonly FileIdentity[]) {
  for (const { columns } of footersOf(files)) yield columns;
}

export const parquet: FileFormat = {
  isColumnar: true,
  skipsRows: true,
  hasFooter: true,
  checkOptions(options, purpose) {
    refuseOtherOptions(options, purpose === 'read' ? ['mergeSchema'] : ['compression'], 'parquet');
    booleanOption(options, 'mergeSchema');
    codecOf(options);
  },
  infer(files, options, declared) {
    if (declared) return { columns: declared, options, notices: missingColumnNotices(declared, storedColumns(files)) };
    const merged = booleanOption(options, 'mergeSchema') === false ? files.slice(0, 1) : files;
    return { columns: mergedColumns(footersOf(merged)), options, notices: [] };
  },
  describe: (file, columns) => ({ rowGroups: summarize(readFooter(file), columns) }),
  bounds: (file, column) => columnBounds(readFooter(file), column),
  open(scope, { file, columns, filters, readsEveryRowGroup }) {
    const reader = new ParquetReader(scope.arena, file, columns, { usesPageIndex: !readsEveryRowGroup });
    const probes = readsEveryRowGroup ? [] : probesOf(reader.footer, columns, filters);
    return {
      pieces: (rowGroup) => [reader.openRowGroup(rowGroup)],
      rulesOut: (rowGroup) => reader.rulesOut(rowGroup, probes),
      close: () => reader.close(),
    };
  },
  writing: {
    extension: () => '.parquet',
    create: (scope, path, columns, options) =>
      new ParquetWriter(scope.arena, path, columns, { codec: codecOf(options) }),
  },
};
