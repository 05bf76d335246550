// Takes nested values apart into an array for each level, straight from the bytes of catalog/types/nested/codec.ts.
import type { Environment } from '../../../../catalog/functions/definition.js';
import { storageOf, type Storage, WIDTHS } from '../../../../catalog/types/storage.js';
import { entryType, innerTypes, type SqlType } from '../../../../catalog/types/type.js';
import { intervalSpan } from '../../../../catalog/types/value.js';
import { type Body, GrowingBytes } from './body.js';
import { type Values, writeFlatArray, writeValidity } from './flat-arrays.js';

const END = 0;
const PRESENT = 1;
const ESCAPE = 1;
const SIGN = 0x80;

abstract class Level {
  protected readonly validity = new GrowingBytes();

  get rows(): number {
    return this.validity.length;
  }

  /** Takes the value at `at`, and returns its end. */
  add(source: Buffer, at: number): number {
    this.validity.push(1);
    return this.addValue(source, at);
  }

  addNull(): void {
    this.validity.push(0);
    this.addFiller();
  }

  /** The same for an item of a list or a struct, which starts with a tag. */
  addItem(source: Buffer, at: number): number {
    if (source[at] === PRESENT) return this.add(source, at + 1);
    this.addNull();
    return at + 1;
  }

  protected abstract addValue(source: Buffer, at: number): number;
  protected abstract addFiller(): void;
  abstract write(body: Body, environment: Environment): void;
}

/** From big-endian with the sign flipped. */
function copyNumber(source: Buffer, from: number, target: Buffer, to: number, width: number): void {
  for (let i = 0; i < width; i++) target[to + i] = source[from + width - 1 - i];
  target[to + width - 1] ^= SIGN;
}

class Leaf extends Level {
  private readonly data = new GrowingBytes();
  private readonly text = new GrowingBytes();
  private readonly storage: Storage;
  private readonly width: number;

  constructor(private readonly type: SqlType) {
    super();
    this.storage = storageOf(type);
    this.width = WIDTHS[this.storage];
  }

  protected addValue(source: Buffer, at: number): number {
    const { storage, width } = this;
    const to = this.data.extend(width);
    const { bytes } = this.data;
    if (storage === 'slice') return this.addText(source, at, to);
    if (storage === 'interval') return this.addInterval(source, at, to);
    if (storage === 'i8') bytes[to] = source[at];
    else copyNumber(source, at, bytes, to, width);
    if (storage === 'f64' && source[at] < SIGN) for (let i = 0; i < 8; i++) bytes[to + i] = ~source[at + 7 - i];
    return at + width;
  }

  private addText(source: Buffer, from: number, to: number): number {
    const { text, data } = this;
    const start = text.length;
    let at = from;
    for (; source[at] !== END; at++) text.push(source[at] === ESCAPE ? source[++at] - 1 : source[at]);
    data.bytes.writeInt32LE(start, to);
    data.bytes.writeInt32LE(text.length - start, to + 4);
    return at + 1;
  }

  /** It is encoded as its whole span in 128 bits, its months, and its days. */
  private addInterval(source: Buffer, at: number, to: number): number {
    const { bytes } = this.data;
    copyNumber(source, at + 20, bytes, to + 8, 4);
    copyNumber(source, at + 16, bytes, to + 12, 4);
    const whole = intervalSpan({ days: bytes.readInt32LE(to + 8), months: bytes.readInt32LE(to + 12), micros: 0n });
    bytes.writeBigInt64LE(BigInt.asIntN(64, source.readBigInt64BE(at + 8) - whole), to);
    return at + 24;
  }

  protected addFiller(): void {
    this.data.repeat(0, this.width);
  }

  write(body: Body, environment: Environment): void {
    const values = { rows: this.rows, data: this.data.bytes, validity: this.validity.written, text: this.text.bytes };
    writeFlatArray(body, this.type, values, environment);
  }
}

class List extends Level {
  private readonly offsets = [0];

  constructor(private readonly items: Level) {
    super();
  }

  protected addValue(source: Buffer, from: number): number {
    let at = from;
    while (source[at] !== END) at = this.items.addItem(source, at);
    this.offsets.push(this.items.rows);
    return at + 1;
  }

  protected addFiller(): void {
    this.offsets.push(this.items.rows);
  }

  write(body: Body, environment: Environment): void {
    writeValidity(body, this.rows, this.validity.written);
    body.addBuffer(Int32Array, this.offsets.length).set(this.offsets);
    this.items.write(body, environment);
  }
}

class Struct extends Level {
  constructor(private readonly fields: readonly Level[]) {
    super();
  }

  protected addValue(source: Buffer, from: number): number {
    let at = from;
    for (const field of this.fields) at = field.addItem(source, at);
    return at;
  }

  protected addFiller(): void {
    for (const field of this.fields) field.addNull();
  }

  write(body: Body, environment: Environment): void {
    writeValidity(body, this.rows, this.validity.written);
    for (const field of this.fields) field.write(body, environment);
  }
}

function levelOf(type: SqlType): Level {
  if (type.kind === 'array') return new List(levelOf(type.element));
  if (type.kind === 'map') return new List(levelOf(entryType(type)));
  return type.kind === 'struct' ? new Struct(innerTypes(type).map(levelOf)) : new Leaf(type);
}

export function writeNestedArray(body: Body, type: SqlType, values: Values, environment: Environment): void {
  const { rows, data, validity, text } = values;
  const slices = new Int32Array(data.buffer, data.byteOffset, 2 * rows);
  const top = levelOf(type);
  for (let row = 0; row < rows; row++) {
    if (validity && !validity[row]) top.addNull();
    else top.add(text, slices[2 * row]);
  }
  top.write(body, environment);
}
