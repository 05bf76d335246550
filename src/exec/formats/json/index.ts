import type { FileFormat } from '../format.js';
import { firstBytes } from '../text/byte-source.js';
import { cutIntoRanges } from '../text/ranges.js';
import { withSideArena } from '../side-memory.js';
import { TextFile } from '../text/text-file.js';
import { extensionOf } from '../text/text-output.js';
import { infer } from './infer.js';
import { isJsonLines, type JsonFile } from './layout.js';
import { LABEL, readOptions, writeOptions } from './options.js';
import { open } from './reader.js';
import { jsonWriter } from './writer.js';

const SAMPLE_BYTES = 2 ** 15;

/** A guess, for costing: rows mostly begin with the same key. */
function meanRowBytes(file: TextFile): number {
  const head = firstBytes(file.from(file.coding.start), SAMPLE_BYTES).toString('latin1');
  const [opening = '\n'] = /\{\s*"[^"]*"/.exec(head) ?? [];
  return head.length / Math.max(1, head.split(opening).length - 1);
}

export const json: FileFormat = {
  checkOptions: (options, purpose) => void (purpose === 'read' ? readOptions(options) : writeOptions(options)),
  infer,
  describe(identity, columns, given) {
    const options = readOptions(given);
    return TextFile.inspect(identity, LABEL, options.encoding, (file) => {
      const { coding } = file;
      const isLines = withSideArena((arena) => isJsonLines(arena, file, options));
      const rowGroups = cutIntoRanges(file, {
        start: coding.start,
        columns: columns.length,
        meanRowBytes: meanRowBytes(file),
        splitSize: isLines ? options.splitSize : Infinity,
      });
      return { rowGroups, detail: { coding, isLines } satisfies JsonFile };
    });
  },
  open,
  writing: {
    extension: (options) => extensionOf('.json', writeOptions(options)),
    create: (scope, path, columns, options, environment) =>
      jsonWriter(scope, path, columns, writeOptions(options), environment),
  },
};
