// Writes values that are not nested as Arrow's buffers. What lies under a NULL may be a value that the query
// masked, so it is never sent.
import { SqlError } from '../../../../catalog/errors.js';
import type { Environment } from '../../../../catalog/functions/definition.js';
import { DATE_MINUS_INFINITY } from '../../../../catalog/types/time/calendar.js';
import { widthOf } from '../../../../catalog/types/storage.js';
import { isReference } from '../../../../catalog/types/system/types.js';
import { textFormatter } from '../../../../catalog/types/text.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import type { Body } from './body.js';

/** Some values in the layout of a batch. */
export interface Values {
  readonly rows: number;
  /** From the first value on, and aligned for it. */
  readonly data: Uint8Array;
  readonly validity: Uint8Array | undefined;
  /** What the addresses of text count in. */
  readonly text: Buffer;
}

const SPACE = 0x20;
const HYPHEN = 0x2d;
const MIN_INT32 = -(2 ** 31);

const wordsOf = ({ data }: Values, count: number) => new Int32Array(data.buffer, data.byteOffset, count);
const longsOf = ({ data }: Values, count: number) => new BigInt64Array(data.buffer, data.byteOffset, count);

function writeBits(body: Body, flags: Uint8Array, rows: number, mask = flags): void {
  const bits = body.addBuffer(Uint8Array, (rows + 7) >> 3).fill(0);
  for (let row = 0; row < rows; row++) bits[row >> 3] |= (flags[row] & mask[row] & 1) << (row & 7);
}

/** Every array starts with this. */
export function writeValidity(body: Body, rows: number, validity: Uint8Array | undefined): void {
  let nulls = 0;
  if (validity?.includes(0)) for (let row = 0; row < rows; row++) nulls += 1 - validity[row];
  body.nodes.push(rows, nulls);
  if (validity && nulls > 0) writeBits(body, validity, rows);
  else body.endBuffer(body.length);
}

function clearNulls(out: Int16Array | Int32Array | Float32Array, { rows, validity }: Values): void {
  if (!validity) return;
  const perRow = out.length / rows;
  for (let row = validity.indexOf(0); row >= 0 && row < rows; row++) {
    if (!validity[row]) for (let i = 0; i < perRow; i++) out[row * perRow + i] = 0;
  }
}

function copyWords(body: Body, values: Values, perRow: number): Int32Array {
  const out = body.addBuffer(Int32Array, values.rows * perRow);
  out.set(wordsOf(values, out.length));
  clearNulls(out, values);
  return out;
}

function writeNarrowed(out: Int16Array | Float32Array, source: Int32Array | Float64Array, values: Values): void {
  out.set(source);
  clearNulls(out, values);
}

function writeNarrowDecimals(body: Body, values: Values): void {
  const source = wordsOf(values, 2 * values.rows);
  const out = body.addBuffer(Int32Array, 4 * values.rows);
  for (let from = 0, to = 0; from < source.length; from += 2, to += 4) {
    const high = source[from + 1];
    out[to] = source[from];
    out[to + 1] = high;
    out[to + 2] = out[to + 3] = high >> 31;
  }
  clearNulls(out, values);
}

/** Minus infinity goes as the negative of infinity, as in our Parquet files: pandas takes the least value for NULL. */
function writeDates(body: Body, values: Values): void {
  const out = copyWords(body, values, 1);
  for (let row = 0; row < out.length; row++) if (out[row] === DATE_MINUS_INFINITY) out[row]++;
}

function writeTimestamps(body: Body, values: Values): void {
  const out = copyWords(body, values, 2);
  for (let at = 0; at < out.length; at += 2) if (out[at + 1] === MIN_INT32 && out[at] === 0) out[at] = 1;
}

function writeIntervals(body: Body, values: Values): void {
  const words = copyWords(body, values, 4);
  const longs = new BigInt64Array(words.buffer, words.byteOffset, 2 * values.rows);
  for (let row = 0; row < values.rows; row++) {
    const nanos = longs[2 * row] * 1000n;
    if (BigInt.asIntN(64, nanos) !== nanos) {
      throw new SqlError('22008', 'interval out of range for Arrow, which holds up to 2562047 hours', {
        hint: 'Move the hours into days with justify_hours, or cast the interval to text.',
      });
    }
    words[4 * row] = words[4 * row + 3];
    words[4 * row + 1] = words[4 * row + 2];
    longs[2 * row + 1] = nanos;
  }
}

const hexValue = (digit: number): number => (digit & 15) + 9 * (digit >> 6);

function writeUuids(body: Body, values: Values): void {
  const { rows, validity, text } = values;
  const slices = wordsOf(values, 2 * rows);
  const out = body.addBuffer(Uint8Array, 16 * rows).fill(0);
  for (let row = 0; row < rows; row++) {
    if (validity && !validity[row]) continue;
    for (let i = 0, at = slices[2 * row]; i < 16; i++, at += 2) {
      if (text[at] === HYPHEN) at++;
      out[16 * row + i] = (hexValue(text[at]) << 4) | hexValue(text[at + 1]);
    }
  }
}

/** Slices that lie end to end, as those of a result do, are copied as one. */
function writeSlices(body: Body, values: Values): void {
  const { rows, validity, text } = values;
  const slices = wordsOf(values, 2 * rows);
  const offsets = body.addBuffer(Int32Array, rows + 1);
  let total = (offsets[0] = 0);
  for (let row = 0; row < rows; row++) {
    if (!validity || validity[row]) total += slices[2 * row + 1];
    offsets[row + 1] = total;
  }
  checkTextBytes(total);
  const start = body.length;
  let [from, to] = [0, 0];
  for (let row = 0; row < rows; row++) {
    if (validity && !validity[row]) continue;
    if (slices[2 * row] !== to) {
      body.append(text, from, to);
      from = to = slices[2 * row];
    }
    to += slices[2 * row + 1];
  }
  body.append(text, from, to);
  body.endBuffer(start);
}

function checkTextBytes(bytes: number): void {
  if (bytes >= 2 ** 31) throw new SqlError('54000', 'a column of an Arrow record batch cannot hold over 2 GB of text');
}

/** For text that is not kept as it is shown. `append` writes one row's. */
function writeShown(body: Body, { rows, validity }: Values, append: (row: number) => void): void {
  const offsetsAt = body.addBuffer(Int32Array, rows + 1).fill(0).byteOffset;
  const start = body.length;
  for (let row = 0; row < rows; row++) {
    if (!validity || validity[row]) append(row);
    checkTextBytes(body.length - start);
    body.bytes.writeInt32LE(body.length - start, offsetsAt + 4 * (row + 1));
  }
  body.endBuffer(start);
}

function writePadded(body: Body, values: Values, length: number): void {
  const { text } = values;
  const slices = wordsOf(values, 2 * values.rows);
  writeShown(body, values, (row) => {
    const from = slices[2 * row];
    const to = from + slices[2 * row + 1];
    let missing = length;
    for (let at = from; at < to; at++) if ((text[at] & 0xc0) !== 0x80) missing--;
    body.append(text, from, to);
    if (missing > 0) body.repeat(SPACE, missing);
  });
}

export function writeFlatArray(body: Body, type: SqlType, values: Values, environment: Environment): void {
  const { rows, data, validity } = values;
  writeValidity(body, rows, validity);
  if (isReference(type)) {
    const [nameOf, oids] = [textFormatter(type, environment), longsOf(values, rows)];
    return writeShown(body, values, (row) => body.append(Buffer.from(nameOf(oids[row]))));
  }
  switch (type.kind) {
    case 'boolean':
      return writeBits(body, data, rows, validity);
    case 'int2':
      return writeNarrowed(body.addBuffer(Int16Array, rows), wordsOf(values, rows), values);
    case 'float4':
      return writeNarrowed(
        body.addBuffer(Float32Array, rows),
        new Float64Array(data.buffer, data.byteOffset, rows),
        values,
      );
    case 'int4':
    case 'int8':
    case 'float8':
    case 'time':
      return void copyWords(body, values, widthOf(type) / 4);
    case 'numeric':
      return widthOf(type) === 8 ? writeNarrowDecimals(body, values) : void copyWords(body, values, 4);
    case 'date':
      return writeDates(body, values);
    case 'timestamp':
    case 'timestamptz':
      return writeTimestamps(body, values);
    case 'interval':
      return writeIntervals(body, values);
    case 'uuid':
      return writeUuids(body, values);
    case 'bpchar':
      return writePadded(body, values, type.length ?? 0);
    default:
      return writeSlices(body, values);
  }
}
