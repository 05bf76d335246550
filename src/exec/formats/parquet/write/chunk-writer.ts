import type { Arena } from '../../../memory/arena.js';
import { kernelsFor } from '../../binary/kernels.js';
import type { OutputFile } from '../../binary/output-file.js';
import { Encoding, LENGTH_BYTES, levelWidth, Physical } from '../format.js';
import type { BufferedPage, ColumnBuffer } from './column-buffer.js';
import { buildDictionary, plainEntries, type Dictionary } from './dictionary.js';
import { PageWriter } from './page-writer.js';
import { chunkStatistics } from './statistics.js';
import { binary, i32, i64, list, struct, type Encoded } from './thrift.js';

export interface WrittenChunk {
  /** Its ColumnChunk, for the footer. */
  readonly metadata: Encoded;
  readonly uncompressedBytes: number;
}

/** Room for the headers and padding of a page's runs. */
const RUN_OVERHEAD = 128;

/** Writes a column's buffered rows. Its working memory is left in `arena`. */
export function writeChunk(arena: Arena, file: OutputFile, codec: number, buffer: ColumnBuffer): WrittenChunk {
  const { pages, stored, leaf } = buffer;
  const total = (field: 'rows' | 'count' | 'bytes') => pages.reduce((sum, page) => sum + page[field], 0);
  const count = total('count');
  const dictionary = buildDictionary(arena, buffer, count);
  const used = dictionary?.pays ? dictionary : undefined;

  const writer = new PageWriter(arena, file, codec);
  const start = file.position;
  if (used) writer.writeDictionary(plainEntries(arena, stored, used), used.entries.count);
  const dataStart = file.position;
  let valuesBefore = 0;
  for (const page of pages) {
    writeDataPage(arena, writer, buffer, page, used && { ...used, codes: used.codes + valuesBefore * 4 });
    valuesBefore += page.count;
  }

  const metadata = struct({
    1: i32(stored.physical),
    2: list([Encoding.plain, Encoding.rle, ...(used ? [Encoding.rleDictionary] : [])].map(i32)),
    3: list(leaf.path.map((name) => binary(name))),
    4: i32(codec),
    5: i64(total('rows')),
    6: i64(writer.uncompressedBytes),
    7: i64(file.position - start),
    9: i64(dataStart),
    11: used && i64(start),
    12: chunkStatistics(arena, buffer, total('rows') - count, dictionary),
    16: stored.width ? undefined : struct({ 1: i64(total('bytes') - count * LENGTH_BYTES) }),
  });
  return { metadata: struct({ 2: i64(0), 3: metadata }), uncompressedBytes: writer.uncompressedBytes };
}

function writeDataPage(
  arena: Arena,
  writer: PageWriter,
  { leaf, stored }: ColumnBuffer,
  page: BufferedPage,
  dictionary: Dictionary | undefined,
): void {
  const { memory } = arena;
  const kernels = kernelsFor(memory);
  const levelBytes = leaf.levels ? 3 * page.rows : page.rows;
  const start = arena.allocate(levelBytes + (dictionary ? page.count * 4 : page.bytes) + RUN_OVERHEAD);
  let end = start;
  const writeRuns = (pack: (out: number) => number): void => {
    const lengthAt = end;
    end = pack(lengthAt + LENGTH_BYTES);
    memory.bytes.writeUInt32LE(end - lengthAt - LENGTH_BYTES, lengthAt);
  };
  const writeLevels = (levels: number, greatest: number): void => {
    if (greatest > 0) writeRuns((out) => kernels.packCodes(levels, page.rows, levelWidth(greatest), out));
  };
  if (leaf.levels) {
    writeLevels(page.repetitions, leaf.levels.repetition);
    writeLevels(page.definitions, leaf.levels.definition);
  } else if (!leaf.notNull) {
    writeRuns((out) => kernels.packLevels(page.validity, page.rows, out));
  }
  if (dictionary) {
    memory.bytes[end] = dictionary.codeWidth;
    end = kernels.packCodes(dictionary.codes, page.count, dictionary.codeWidth, end + 1);
  } else if (stored.physical === Physical.boolean) {
    end = kernels.packBits(page.values, page.count, end);
  } else {
    memory.copy(end, page.values, page.bytes);
    end += page.bytes;
  }
  writer.writeData({ start, end }, page.rows, dictionary ? Encoding.rleDictionary : Encoding.plain);
  arena.free(start);
}
