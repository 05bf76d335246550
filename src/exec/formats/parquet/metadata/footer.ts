import type { FileIdentity } from '../../../../catalog/tables/table.js';
import { type ByteRange, identify, openFile } from '../../../storage/index.js';
import { ensure, FileFault, notSupported } from '../../errors.js';
import { inFile } from '../errors.js';
import { isDictionaryEncoding, MAGIC, MarkKey, PageType } from '../format.js';
import { parseSchema, type FileColumn } from './schema.js';
import { decodeStruct, type Struct } from './thrift-reader.js';

/** Where a chunk's OffsetIndex and ColumnIndex lie. */
export interface PageIndexPlace {
  readonly offsets: ByteRange;
  readonly bounds: ByteRange;
}

export interface Chunk {
  readonly codec: number;
  /** One for each row, or more in a list. NULLs count. */
  readonly values: number;
  /** Where its first page starts. */
  readonly offset: number;
  readonly bytes: number;
  readonly uncompressedBytes: number;
  /** The stored size of a dictionary page that serves every data page, as far as the footer tells; otherwise 0. */
  readonly dictionaryBytes: number;
  /** The sum of the lengths of its byte arrays. */
  readonly textBytes?: number;
  readonly statistics?: Struct;
  readonly bloomOffset?: number;
  readonly pageIndex?: PageIndexPlace;
}

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly Chunk[];
}

export interface Footer {
  readonly file: FileIdentity;
  readonly columns: readonly FileColumn[];
  readonly rowGroups: readonly RowGroup[];
  /** By leaf: whether its `min_value` and `max_value` follow the order of its type. */
  readonly ordered: readonly boolean[];
  /** Where the pages end and the footer starts. */
  readonly dataEnd: number;
}

/** The footer's length and the magic. */
const TRAILER_BYTES = 8;
const MAX_FOOTER_BYTES = 256 << 20;
/** Counted as stored; decoded footers are several times larger. */
const CACHE_BYTES = 4 << 20;
/** The objects around even the smallest footer take room. */
const LEAST_FOOTER_BYTES = 4096;

/** Least recently used first. */
const cache = new Map<string, Footer>();
let cachedBytes = 0;

const footerBytes = ({ file, dataEnd }: Footer): number => LEAST_FOOTER_BYTES + file.size - dataEnd;

export function readFooter(source: string | FileIdentity): Footer {
  const { path, size, modified, etag } = typeof source === 'string' ? identify(source) : source;
  const known = cache.get(path);
  const isCurrent = known?.file.size === size && known.file.modified === modified && known.file.etag === etag;
  const footer = isCurrent ? known : loadFooter({ path, size, modified, ...(etag !== undefined && { etag }) });
  if (known) forget(known);
  cachedBytes += footerBytes(footer);
  for (const oldest of cache.values()) {
    if (cachedBytes <= CACHE_BYTES) break;
    forget(oldest);
  }
  cache.set(path, footer);
  return footer;
}

function forget(footer: Footer): void {
  cache.delete(footer.file.path);
  cachedBytes -= footerBytes(footer);
}

function loadFooter(file: FileIdentity): Footer {
  const source = openFile(file);
  try {
    ensure(file.size >= MAGIC.length + TRAILER_BYTES, `it has only ${file.size} bytes`);
    const trailer = Buffer.alloc(TRAILER_BYTES);
    source.read(trailer, 0, TRAILER_BYTES, file.size - TRAILER_BYTES);
    const magic = trailer.toString('latin1', 4);
    if (magic === 'PARE') throw notSupported('encryption');
    ensure(magic === MAGIC, `it does not end in ${MAGIC}, so it is cut short or is not Parquet`);
    const length = trailer.readUInt32LE(0);
    const dataEnd = file.size - TRAILER_BYTES - length;
    ensure(dataEnd >= MAGIC.length, 'its footer is longer than the file');
    if (length > MAX_FOOTER_BYTES) throw new FileFault(`its footer is over ${MAX_FOOTER_BYTES >> 20} MB`, '54000');
    const bytes = Buffer.allocUnsafeSlow(length);
    source.read(bytes, 0, length, dataEnd);
    const metadata = decodeStruct(bytes)?.struct;
    ensure(metadata, 'its footer cannot be decoded');
    return parseFooter(metadata, file, dataEnd);
  } catch (thrown) {
    throw inFile(thrown, file.path);
  } finally {
    source.close();
  }
}

function parseFooter(metadata: Struct, file: FileIdentity, dataEnd: number): Footer {
  if (metadata.has(8)) throw notSupported('encryption');
  ensure(metadata.has(4), 'its footer lists no row groups');
  const { columns, leaves } = parseSchema(metadata.structs(2), {
    exactInterval: marked(metadata, MarkKey.exactInterval),
    jsonb: marked(metadata, MarkKey.jsonb),
  });
  const rowGroups = metadata.structs(4).map((group) => {
    const chunks = group.structs(1).map(parseChunk);
    ensure(chunks.length === leaves, 'a row group does not have the columns of the schema');
    const rows = group.count(3);
    for (const column of columns) {
      const values = 'leaf' in column ? chunks[column.leaf].values : rows;
      ensure(values === rows, 'a row group and its columns differ in their number of rows');
    }
    return { rows, chunks };
  });
  const orders = metadata.structs(7);
  const ordered = Array.from({ length: leaves }, (_, leaf) => orders[leaf]?.has(1) ?? true);
  return { file, columns, rowGroups, ordered, dataEnd };
}

function marked(metadata: Struct, key: string): Set<string> {
  const entry = metadata.structs(5).find((pair) => pair.text(1) === key);
  try {
    return new Set((JSON.parse(entry?.text(2) ?? '[]') as unknown[]).map((leaf) => JSON.stringify(leaf)));
  } catch {
    throw new FileFault(`its ${key} is not a list`);
  }
}

function parseChunk(chunk: Struct): Chunk {
  if (chunk.bytes(1)?.length) throw notSupported('a column kept in another file');
  const metadata = chunk.requiredStruct(3);
  const dataOffset = metadata.count(9);
  // Some writers put 0 for a dictionary that is absent, or whose place they did not note.
  const dictionaryOffset = metadata.integer(11) ?? 0;
  const offset = dictionaryOffset > 0 && dictionaryOffset < dataOffset ? dictionaryOffset : dataOffset;
  const fellBack = metadata
    .structs(13)
    .some((pages) => pages.integer(1) !== PageType.dictionary && !isDictionaryEncoding(pages.count(2)));
  return {
    codec: metadata.count(4),
    values: metadata.count(5),
    offset,
    bytes: metadata.count(7),
    uncompressedBytes: metadata.count(6),
    dictionaryBytes: fellBack ? 0 : dataOffset - offset,
    textBytes: metadata.struct(16)?.integer(1),
    statistics: metadata.struct(12),
    bloomOffset: metadata.integer(14),
    pageIndex: pageIndexPlace(chunk),
  };
}

function pageIndexPlace(chunk: Struct): PageIndexPlace | undefined {
  const [offsets, bounds] = [4, 6].map((id) => ({
    position: chunk.integer(id) ?? 0,
    bytes: chunk.integer(id + 1) ?? 0,
  }));
  return Math.min(offsets.position, offsets.bytes, bounds.position, bounds.bytes) > 0 ? { offsets, bounds } : undefined;
}
