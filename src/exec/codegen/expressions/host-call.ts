import { SqlError } from '../../../catalog/errors.js';
import type { Body } from '../../../catalog/functions/definition.js';
import { isNested, isText, type SqlType } from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { ALL_ROWS, HOST_CALL_AREA } from '../../memory/layout.js';
import { type ValueReader, valueReader, type ValueWriter, valueWriter, type Views } from '../../memory/values.js';
import type { HostContext, KernelBuilder } from '../kernel-builder.js';
import { assign, loadScalar, ONE, type Scalar, storeScalar } from './scalar.js';
import { load } from '../wasm/code.js';
import type { Local } from '../wasm/function-builder.js';

/** A value, and then a byte that says whether it is valid. The result takes the first cell. */
const CELL = 24;
const VALID = 16;
const MAX_ARGUMENTS = Math.floor((ALL_ROWS - HOST_CALL_AREA) / CELL);
/** In bytes. */
const WORTH_REMEMBERING = 256;
/** Up to here, a loop writes a text faster than a call into Node. */
const MAX_LOOPED_LENGTH = 20;

/** Emits a call of a TypeScript body for the current row. */
export function callBody(
  k: KernelBuilder,
  args: readonly Scalar[],
  result: Scalar<Local>,
  bodyFor: (context: HostContext) => Body,
): void {
  const { f } = k;
  if (args.length > MAX_ARGUMENTS)
    throw new SqlError('54023', `cannot pass more than ${MAX_ARGUMENTS} arguments to a function`);
  const cells = args.map(({ type, known }, i) => ({ type, known, address: HOST_CALL_AREA + i * CELL }));
  args.forEach((arg, i) => {
    if (arg.known !== undefined) return;
    storeScalar(f, arg, cells[i].address);
    f.store('u8', cells[i].address, VALID, arg.valid ?? ONE);
  });

  const resultType = result.type;
  k.callHost((context) => {
    const { views } = context;
    const body = bodyFor(context);
    const write = resultWriter(context, resultType);
    const readers = cells.map(({ type, known, address }): (() => Value) => {
      if (known !== undefined) return () => known;
      const read = isNested(type) ? rememberingReader(views, type) : valueReader(views, type);
      return () => (views.bytes[address + VALID] ? read(address) : null);
    });
    const invoke = invoker(body, readers);
    return () => {
      const value = invoke();
      views.bytes[HOST_CALL_AREA + VALID] = value === null ? 0 : 1;
      if (value === null) views.i64[HOST_CALL_AREA / 8] = 0n;
      else write(HOST_CALL_AREA, value);
    };
  });
  assign(f, result, { ...loadScalar(f, resultType, HOST_CALL_AREA), valid: load('u8', HOST_CALL_AREA, VALID) });
}

/** Most results are short and ASCII, which spares measuring them first. */
function resultWriter({ views, allocateText }: HostContext, type: SqlType): ValueWriter {
  const { bytes, i32 } = views;
  const write = valueWriter(views, type, allocateText);
  if (!isText(type) && type.kind !== 'json' && type.kind !== 'jsonb') return write;
  const writeAscii = (text: string, start: number): boolean => {
    // With room for one more character of any width, only ASCII takes as many bytes as it has units.
    if (text.length > MAX_LOOPED_LENGTH) return bytes.write(text, start, text.length + 4) === text.length;
    let bits = 0;
    for (let i = 0; i < text.length; i++) bits |= bytes[start + i] = text.charCodeAt(i);
    return bits < 0x80;
  };
  let expectsAscii = true;
  return (address, value) => {
    const { length } = value as string;
    const start = expectsAscii ? allocateText(length + 4) : 0;
    if (start && writeAscii(value as string, start)) {
      i32[address >> 2] = start;
      i32[(address >> 2) + 1] = length;
    } else {
      write(address, value);
      expectsAscii = i32[(address >> 2) + 1] === length;
    }
  };
}

/** A large array that a join or a subquery gives to every row is decoded once. */
function rememberingReader(views: Views, type: SqlType): ValueReader {
  const read = valueReader(views, type);
  const { bytes, i32 } = views;
  let last: { bytes: Buffer; value: Present } | undefined;
  return (address) => {
    const [start, length] = [i32[address >> 2], i32[(address >> 2) + 1]];
    if (length < WORTH_REMEMBERING) return read(address);
    const encoded = bytes.subarray(start, start + length);
    if (!last?.bytes.equals(encoded)) last = { bytes: Buffer.from(encoded), value: read(address) };
    return last.value;
  };
}

/** The common arities get by without an array for each row. */
function invoker(body: Body, readers: readonly (() => Value)[]): () => Value {
  const [first, second, third, fourth] = readers;
  if (readers.length === 1) return () => body(first());
  if (readers.length === 2) return () => body(first(), second());
  if (readers.length === 3) return () => body(first(), second(), third());
  if (readers.length === 4) return () => body(first(), second(), third(), fourth());
  return () => body(...readers.map((read) => read()));
}
