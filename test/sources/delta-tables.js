// Makes Delta tables by hand, as the protocol describes them.
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';

export const logPath = (table, version, ending = 'json') =>
  join(table, '_delta_log', `${String(version).padStart(20, '0')}.${ending}`);

export function commit(table, version, actions, ending) {
  const path = logPath(table, version, ending);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, actions.map((action) => `${JSON.stringify(action)}\n`).join(''));
  return path;
}

export const protocol = (...readerFeatures) => ({
  protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures, writerFeatures: readerFeatures },
});

export const field = (name, type, id, physicalName) => ({
  ...{ name, type, nullable: true },
  metadata: { 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': physicalName },
});

export const metaData = (fields, partitionColumns = [], configuration = {}) => ({
  metaData: {
    ...{ id: 'a', format: { provider: 'parquet' }, partitionColumns, configuration },
    schemaString: JSON.stringify({ type: 'struct', fields }),
  },
});

export const add = (table, name, { stats, ...more } = {}) => ({
  add: {
    ...{ path: encodeURIComponent(name), size: statSync(join(table, name)).size, modificationTime: 1 },
    ...{ partitionValues: {}, stats: stats && JSON.stringify(stats), ...more },
  },
});

export function z85(bytes) {
  const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  let text = '';
  for (let at = 0; at < padded.length; at += 4) {
    for (let power = 4; power >= 0; power--) text += Z85[Math.floor(padded.readUInt32BE(at) / 85 ** power) % 85];
  }
  return text;
}

const shorts = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

function container(members, asRuns) {
  if (asRuns) {
    const starts = members.filter((member, i) => members[i - 1] !== member - 1);
    const ends = members.filter((member, i) => members[i + 1] !== member + 1);
    return shorts(starts.length, ...starts.flatMap((start, i) => [start, ends[i] - start]));
  }
  if (members.length <= 4096) return shorts(...members);
  const bitmap = Buffer.alloc(8192);
  for (const member of members) bitmap[member >> 3] |= 1 << (member & 7);
  return bitmap;
}

/** Ascending rows as a deletion vector. The blocks in `runBlocks` are written as runs. */
export function vectorBytes(rows, runBlocks = []) {
  const blocks = [...new Set(rows.map((row) => row >> 16))];
  const members = blocks.map((block) => rows.filter((row) => row >> 16 === block).map((row) => row & 0xffff));
  const bodies = blocks.map((block, i) => container(members[i], runBlocks.includes(block)));
  const flags = blocks.reduce((bits, block, i) => bits | (Number(runBlocks.includes(block)) << i), 0);
  const head = Buffer.concat([
    flags ? Buffer.concat([shorts(12347, blocks.length - 1), Buffer.of(flags)]) : words(12346, blocks.length),
    shorts(...blocks.flatMap((block, i) => [block, members[i].length - 1])),
  ]);
  let offset = head.length + 4 * blocks.length;
  const offsets = !flags || blocks.length >= 4 ? bodies.map(({ length }) => (offset += length) - length) : [];
  return Buffer.concat([words(1681511377, 1, 0, 0), head, words(...offsets), ...bodies]);
}

export function writeVectorFile(path, bytes) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, Buffer.concat([Buffer.of(1), words(bytes.length).swap32(), bytes, words(crc32(bytes)).swap32()]));
}
