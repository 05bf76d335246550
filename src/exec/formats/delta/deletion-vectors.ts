// The rows of a data file that have been deleted since it was written.
import { crc32 } from 'node:zlib';
import { uuidFromBytes } from '../../../catalog/types/uuid.js';
import { identify, joinPath, openFile } from '../../storage/index.js';
import { ensure, notSupported } from '../errors.js';
import { type Fields, isCount } from './actions.js';
import { resolvePath } from './replay.js';
import { ByteCursor, RowSet } from './roaring.js';

export type DeletionVector = { readonly bytes: number; readonly count: number } & (
  { readonly inline: string } | { readonly path: string; readonly offset: number }
);

const Z85_DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_DIGITS = 20;
const FILE_VERSION = 1;
const PORTABLE_MAGIC = 1681511377;
/** An older form: 32-bit sets, each after its size, numbered by their order. */
const SIZED_MAGIC = 1681511376;

function fromZ85(text: string): Buffer {
  ensure(text.length % 5 === 0, 'a deletion vector is not in Z85');
  const bytes = Buffer.alloc((text.length / 5) * 4);
  for (let group = 0; group < text.length / 5; group++) {
    let word = 0;
    for (let at = 5 * group; at < 5 * group + 5; at++) {
      const digit = Z85_DIGITS.indexOf(text[at]);
      word = word * 85 + digit;
      ensure(digit >= 0 && word < 2 ** 32, 'a deletion vector is not in Z85');
    }
    bytes.writeUInt32BE(word, 4 * group);
  }
  return bytes;
}

export function locateDeletionVector(descriptor: Fields, table: string): DeletionVector {
  const { storageType, pathOrInlineDv: text, sizeInBytes: bytes, cardinality: count } = descriptor;
  const offset = descriptor.offset ?? 0;
  ensure(
    typeof text === 'string' && isCount(bytes) && isCount(count) && isCount(offset),
    'a deletion vector is not described in full',
  );
  if (storageType === 'i') return { bytes, count, inline: text };
  if (storageType === 'p') return { bytes, count, offset, path: resolvePath(text, table) };
  if (storageType !== 'u') throw notSupported(`a deletion vector of storage type ${JSON.stringify(storageType)}`);
  ensure(text.length >= UUID_DIGITS && !text.includes('\0'), 'a deletion vector has no UUID');
  const name = `deletion_vector_${uuidFromBytes(fromZ85(text.slice(-UUID_DIGITS)))}.bin`;
  return { bytes, count, offset, path: joinPath(table, text.slice(0, -UUID_DIGITS), name) };
}

/** In a file, a vector lies between its size and its checksum, after the file's one byte of version. */
function storedBytes({ path, offset, bytes }: DeletionVector & { path: string; offset: number }): Buffer {
  const identity = identify(path);
  const position = Math.max(1, offset);
  ensure(position + bytes + 8 <= identity.size, 'it is cut short');
  const [version, framed] = [Buffer.alloc(1), Buffer.alloc(bytes + 8)];
  const file = openFile(identity);
  try {
    file.read(version, 0, 1, 0);
    file.read(framed, 0, framed.length, position);
  } finally {
    file.close();
  }
  if (version[0] !== FILE_VERSION) throw notSupported(`version ${version[0]}`);
  const data = framed.subarray(4, 4 + bytes);
  ensure(framed.readUInt32BE(0) === bytes, 'a vector has another size than the log says');
  ensure(framed.readUInt32BE(4 + bytes) === crc32(data), 'a vector fails its checksum');
  return data;
}

export function readDeletionVector(vector: DeletionVector): RowSet {
  const cursor = new ByteCursor(
    'inline' in vector ? fromZ85(vector.inline).subarray(0, vector.bytes) : storedBytes(vector),
  );
  const rows = new RowSet();
  const magic = cursor.take(4);
  if (magic.readUInt32LE() === PORTABLE_MAGIC) {
    for (let left = cursor.take(8).readBigUInt64LE(); left > 0n; left--) {
      const high = cursor.uint32();
      rows.add(cursor, high);
    }
  } else {
    // Writers have it little-endian, and the protocol's example big-endian.
    const order = magic.readUInt32LE() === SIZED_MAGIC ? 'readUInt32LE' : 'readUInt32BE';
    ensure(magic[order]() === SIZED_MAGIC, 'a deletion vector does not start as one');
    const sets = cursor.take(4)[order]();
    for (let high = 0; high < sets; high++) rows.add(new ByteCursor(cursor.take(cursor.take(4)[order]())), high);
  }
  ensure(rows.count === vector.count, 'a deletion vector has another number of rows than the log says');
  return rows;
}
