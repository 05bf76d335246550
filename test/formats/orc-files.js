// Builds ORC files around streams that a test spells out.
import { deflateRawSync } from 'node:zlib';
import { zstdCompress } from '../../dist/exec/formats/codecs/zstd-compress.js';
import { signedVarint, snappyLiteral, varint } from './support.js';

const KINDS =
  'boolean byte short int long float double string binary timestamp list map struct union decimal date varchar char instant';
const STREAMS = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5 };
const CODECS = {
  none: [0],
  zlib: [1, deflateRawSync],
  snappy: [2, snappyLiteral],
  lzo: [3, (bytes) => bytes],
  lz4: [4, (bytes) => Buffer.from([bytes.length << 4, ...bytes])],
  zstd: [5, (bytes) => Buffer.from(zstdCompress(bytes))],
};
/** So small that most values and runs lie across blocks. */
const BLOCK_BYTES = 11;

/** By field number. A list repeats the field, a bigint has a sign, and an object is a message. */
function message(fields) {
  const parts = Object.entries(fields).flatMap(([field, values]) =>
    [values ?? []].flat().flatMap((value) => {
      if (typeof value === 'number') return [varint(field * 8), varint(value)];
      if (typeof value === 'bigint') return [varint(field * 8), signedVarint(value)];
      const bytes = typeof value === 'string' || Buffer.isBuffer(value) ? Buffer.from(value) : message(value);
      return [varint(field * 8 + 2), varint(bytes.length), bytes];
    }),
  );
  return Buffer.concat(parts);
}

function compressed(bytes, compress) {
  if (!compress) return bytes;
  const blocks = [];
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
    const block = compress(bytes.subarray(at, at + BLOCK_BYTES));
    blocks.push(Buffer.from([2 * block.length, 0, 0]), block);
  }
  return Buffer.concat(blocks);
}

/** One run of literals, in version 1. */
export const literals = (values, encode = signedVarint) =>
  Buffer.concat([Buffer.of(-values.length), ...values.map(encode)]);
export const counts = (values) => literals(values, varint);

const flattened = (node) => [node, ...Object.values(node.children ?? {}).flatMap(flattened)];

/** Each stripe is `{ rows, columns, zone }`. A column is `{ kind, children, encoding, statistics }` and its streams. */
export function orcFile(stripes, { codec = 'none', footer: more } = {}) {
  const [codecNumber, compress] = CODECS[codec];
  const nodesOf = ({ columns }) => flattened({ kind: 'struct', children: columns });
  const parts = [Buffer.from('ORC')];
  const append = (bytes) => parts[parts.push(compressed(Buffer.from(bytes), compress)) - 1].length;
  const places = stripes.map((stripe) => {
    const offset = Buffer.concat(parts).length;
    const streams = nodesOf(stripe).flatMap((node, id) =>
      Object.entries(STREAMS).flatMap(([name, kind]) => (node[name] ? { 1: kind, 2: id, 3: append(node[name]) } : [])),
    );
    const encodings = nodesOf(stripe).map(({ encoding = 0, entries }) => ({ 1: encoding, 2: entries }));
    const data = Buffer.concat(parts).length - offset;
    return { 1: offset, 3: data, 4: append(message({ 1: streams, 2: encodings, 3: stripe.zone })), 5: stripe.rows };
  });
  const statistics = stripes.map((stripe) => ({ 1: nodesOf(stripe).map((node) => node.statistics ?? {}) }));
  const nodes = nodesOf(stripes[0]);
  const types = nodes.map(({ kind, children = {}, precision, scale }) => ({
    1: KINDS.split(' ').indexOf(kind),
    2: Object.values(children).map((child) => nodes.indexOf(child)),
    3: kind === 'struct' ? Object.keys(children) : [],
    5: precision,
    6: scale,
  }));
  const metadataBytes = append(message({ 1: statistics }));
  const rows = stripes.reduce((sum, stripe) => sum + stripe.rows, 0);
  const footerBytes = append(message({ 3: places, 4: types, 6: rows, ...more }));
  const postScript = message({
    1: footerBytes,
    2: codecNumber,
    3: 64,
    4: [0, 12],
    5: metadataBytes,
    6: 9,
    8000: 'ORC',
  });
  return Buffer.concat([...parts, postScript, Buffer.of(postScript.length)]);
}
