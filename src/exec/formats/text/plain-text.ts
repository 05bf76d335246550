// The format `text`: one column, and a row for each line or for each file.
import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition, FormatOptions } from '../../../catalog/tables/table.js';
import { TEXT } from '../../../catalog/types/type.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import type { FileFormat, Piece, ReadRequest } from '../format.js';
import { fill, firstBytes } from './byte-source.js';
import { textKernels } from './kernels.js';
import { checkText, LineWindow, MAX_ROW_BYTES } from './line-window.js';
import { LineWriter } from './line-writer.js';
import { inputOptions, OptionReader, outputOptions } from './options.js';
import { cutIntoRanges, type TextRange, wholeLines } from './ranges.js';
import { type TextCoding, TextFile } from './text-file.js';
import { extensionOf } from './text-output.js';

const LABEL = 'text';
const SAMPLE_BYTES = 2 ** 14;
const MAX_INSPECTED_FILES = 16;

function readOptions(options: FormatOptions) {
  const reader = new OptionReader(options, LABEL);
  const settled = { ...inputOptions(reader), isWhole: reader.flag('wholetext') ?? false };
  reader.refuseOthers();
  return settled;
}

function writeOptions(options: FormatOptions) {
  const reader = new OptionReader(options, LABEL);
  const settled = outputOptions(reader);
  reader.refuseOthers();
  return settled;
}

function checkColumns(columns: readonly ColumnDefinition[]): void {
  if (columns.length === 1 && columns[0].type.kind === 'text') return;
  throw new SqlError('42804', 'the format text holds one column, of type text', {
    hint: 'Use the format csv for more.',
  });
}

/** Gives a piece for some slices. */
function pieceMaker(scope: Scope, request: ReadRequest): (slices: number, rows: number) => Piece {
  const picked = scope.arena.allocate(8 * BATCH_ROWS);
  return (slices, rows) => ({
    rows,
    columns: request.columns.map(() => ({
      advance: () => undefined,
      dictionaryWindow: () => undefined,
      read(selection, count) {
        if (count < rows) scope.core.gather(8, slices, selection, count, picked);
        return { data: count < rows ? picked : slices, validity: 0 };
      },
    })),
  });
}

function* lines(scope: Scope, request: ReadRequest, file: TextFile, range: TextRange): Generator<Piece> {
  const { from, to } = wholeLines(file, range, file.coding.start);
  file.expect(from, to);
  const window = new LineWindow(scope.arena, file, from, { to });
  const [slices, next] = [scope.arena.allocate(8 * BATCH_ROWS), allocateRowList(scope)];
  const piece = pieceMaker(scope, request);
  while (!window.isFinal) {
    request.checkCancelled();
    window.advance(window.end);
    for (let at = window.start; at < window.end; at = scope.memory.i32[next >> 2]) {
      yield piece(slices, textKernels(scope.memory).splitLines(at, window.end, BATCH_ROWS, slices, next));
    }
  }
}

function wholeText(scope: Scope, request: ReadRequest, file: TextFile): Piece[] {
  const { arena, memory } = scope;
  const source = file.from(file.coding.start);
  let [text, length] = [0, 0];
  for (let room = SAMPLE_BYTES, isFull = true; isFull; room *= 2) {
    if (room > MAX_ROW_BYTES)
      throw new SqlError('54000', `${file.name} is longer than ${MAX_ROW_BYTES / 2 ** 20} MB, the most for a row`);
    text = arena.resize(text, length, room);
    length += fill(source, memory.bytes.subarray(text + length, text + room));
    isFull = length === room;
  }
  checkText(file, memory.bytes.subarray(text, text + length), file.coding.start);
  const slice = arena.allocate(8);
  memory.i32.set([text, length], slice >> 2);
  return [pieceMaker(scope, request)(slice, 1)];
}

export const plainText: FileFormat = {
  checkOptions: (options, purpose) => void (purpose === 'read' ? readOptions(options) : writeOptions(options)),

  infer(files, options, declared = [{ name: 'value', type: TEXT }]) {
    checkColumns(declared);
    const { encoding } = readOptions(options);
    const inspected = files.slice(0, MAX_INSPECTED_FILES);
    const notices = inspected.flatMap((identity) =>
      TextFile.inspect(identity, LABEL, encoding, (file) => file.notices),
    );
    return { columns: declared, options, notices };
  },

  describe(identity, columns, options) {
    const { encoding, splitSize, isWhole } = readOptions(options);
    return TextFile.inspect(identity, LABEL, encoding, (file) => {
      const { start } = file.coding;
      const sample = firstBytes(file.from(start), SAMPLE_BYTES).toString('latin1');
      const cutting = isWhole
        ? { meanRowBytes: file.estimatedBytes, splitSize: Infinity }
        : { meanRowBytes: sample.length / sample.split('\n').length, splitSize };
      return { detail: file.coding, rowGroups: cutIntoRanges(file, { start, columns: columns.length, ...cutting }) };
    });
  },

  open(parent, request) {
    const { isWhole } = readOptions(request.options);
    const file = new TextFile(request.file, LABEL, request.file.detail as TextCoding);
    const scope = parent.child();
    return {
      pieces(_, range) {
        scope.arena.release();
        return isWhole ? wholeText(scope, request, file) : lines(scope, request, file, range as TextRange);
      },
      close() {
        scope.arena.release();
        file.close();
      },
    };
  },

  writing: {
    extension: (options) => extensionOf('.txt', writeOptions(options)),
    create(scope, path, columns, options) {
      checkColumns(columns);
      const layout = { hasHeader: false, delimiter: '', nullText: '', escapes: {}, ...writeOptions(options) };
      return new LineWriter(scope, path, { ...layout, columns: [{ ...columns[0], format: String, isUsual: true }] });
    },
  },
};
