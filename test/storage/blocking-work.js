// Uses the storage calls, which block, on a side thread for s3.test.js.
import { configuredValues } from '../../dist/catalog/settings/values.js';
import * as storage from '../../dist/exec/storage/index.js';
import { enterTask } from '../../dist/exec/storage/thread-context.js';
import { listFiles } from '../../dist/server/session/storage/listing.js';

const WORK = {
  ...storage,
  listFiles,
  /** Gives the bytes of the ranges, one after another. */
  readRanges(identity, ranges, expected) {
    const file = storage.openFile(identity);
    try {
      if (expected) file.expect(expected);
      const parts = ranges.map(({ position, bytes }) => {
        const part = new Uint8Array(bytes + 3);
        file.read(part, 3, bytes, position);
        return part.subarray(3);
      });
      return Buffer.concat(parts);
    } finally {
      file.close();
    }
  },
  /** As a reader of text does: looks ahead for the end of each part, and then reads the part. */
  readInParts(identity, partBytes) {
    const file = storage.openFile(identity);
    const data = new Uint8Array(identity.size);
    for (let position = 0; position < data.length; position += partBytes) {
      if (position + 2 * partBytes <= data.length)
        file.read(new Uint8Array(partBytes), 0, partBytes, position + partBytes);
      file.expect([{ position, bytes: partBytes }]);
      file.read(data, position, partBytes, position);
    }
    file.close();
    return data;
  },
  readEnds: (files) => Array.from(storage.withFootersAhead(files), (file) => storage.readWhole(file).at(-1)),
  /** Writes the same bytes to each path, a piece at a time and in turn. */
  write(paths, data, pieceBytes = 1_000_003) {
    const files = paths.map((path) => storage.createFile(path));
    try {
      for (let at = 0; at < data.length; at += pieceBytes) {
        const piece = data.slice(at, at + pieceBytes);
        for (const file of files) file.write(piece);
        piece.fill(0);
      }
      for (const file of files) file.finish();
    } catch (error) {
      for (const file of files) file.abort();
      throw error;
    }
  },
};

export function work({ conf, scratchDirectory, cancelFlag }, name, args) {
  const checkCancelled = () => {
    if (Atomics.load(cancelFlag, 0)) throw new Error('cancelled');
  };
  enterTask({ settings: configuredValues(conf), scratchDirectory, checkCancelled });
  return WORK[name](...args);
}
