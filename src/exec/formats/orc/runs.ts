// The run-length encodings of bytes, bits and integers.
import type { Cursor } from '../binary/cursor.js';
import { ensure } from '../errors.js';

const MIN_REPEAT = 3;
const MAX_RUN = 512;
const MAX_PATCHES = 31;
/** By their 5-bit codes. */
const WIDTHS = [...Array.from({ length: 24 }, (_, i) => i + 1), 26, 28, 30, 32, 40, 48, 56, 64];
const Run = { shortRepeat: 0, direct: 1, patchedBase: 2 };

export function byteRuns(cursor: Cursor): () => number {
  let left = 0;
  /** Below 0 in a run of literals. */
  let repeated = -1;
  return () => {
    if (left === 0) {
      const header = cursor.byte();
      left = header < 0x80 ? header + MIN_REPEAT : 0x100 - header;
      repeated = header < 0x80 ? cursor.byte() : -1;
    }
    left--;
    return repeated < 0 ? cursor.byte() : repeated;
  };
}

export function bitRuns(cursor: Cursor): () => boolean {
  const nextByte = byteRuns(cursor);
  let [byte, mask] = [0, 0];
  return () => {
    mask >>= 1;
    if (mask === 0) {
      byte = nextByte();
      mask = 0x80;
    }
    return (byte & mask) !== 0;
  };
}

/** Reads big-endian numbers of `width` bits into pairs of words, the low one first. It ends on a whole byte. */
function unpack(cursor: Cursor, width: number, words: Int32Array, from: number, to: number): void {
  let [byte, unused] = [0, 0];
  for (let i = from; i < to; i++) {
    let low = 0;
    let high = 0;
    for (let wanted = width; wanted > 0;) {
      if (unused === 0) {
        byte = cursor.byte();
        unused = 8;
      }
      const taken = Math.min(wanted, unused);
      unused -= taken;
      wanted -= taken;
      high = (high << taken) | (low >>> (32 - taken));
      low = (low << taken) | ((byte >> unused) & ((1 << taken) - 1));
    }
    words[2 * i] = low;
    words[2 * i + 1] = high;
  }
}

/** Sums wrap at 64 bits, as the writer's did. */
export class IntegerRuns {
  private readonly values = new BigInt64Array(MAX_RUN + MAX_PATCHES);
  private readonly words = new Int32Array(this.values.buffer);
  private length = 0;
  private at = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly version: 1 | 2,
    private readonly isSigned: boolean,
  ) {}

  bigint(): bigint {
    return this.values[this.advance()];
  }

  /** Rounded if it has over 53 bits. */
  number(): number {
    const at = 2 * this.advance();
    const low = this.words[at];
    const high = this.words[at + 1];
    return high === low >> 31 ? low : high * 2 ** 32 + (low >>> 0);
  }

  private advance(): number {
    if (this.at === this.length) {
      const header = this.cursor.byte();
      this.length = this.version === 1 ? this.readVersion1(header) : this.readVersion2(header);
      this.at = 0;
    }
    return this.at++;
  }

  private varint(): bigint {
    return BigInt(this.isSigned ? this.cursor.signedVarint() : this.cursor.varint());
  }

  private readVersion1(header: number): number {
    if (header >= 0x80) {
      for (let i = 0; i < 0x100 - header; i++) this.values[i] = this.varint();
      return 0x100 - header;
    }
    const step = BigInt((this.cursor.byte() << 24) >> 24);
    return this.progression(this.varint(), step, header + MIN_REPEAT);
  }

  private readVersion2(header: number): number {
    const kind = header >> 6;
    if (kind === Run.shortRepeat) {
      const length = (header & 7) + MIN_REPEAT;
      this.readDirect(8 * (((header >> 3) & 7) + 1), 1);
      this.values.fill(this.values[0], 1, length);
      return length;
    }
    const widthCode = (header >> 1) & 0x1f;
    const length = (((header & 1) << 8) | this.cursor.byte()) + 1;
    if (kind === Run.direct) this.readDirect(WIDTHS[widthCode], length);
    else if (kind === Run.patchedBase) this.readPatched(WIDTHS[widthCode], length);
    else this.readDeltas(widthCode && WIDTHS[widthCode], length);
    return length;
  }

  private progression(first: bigint, step: bigint, length: number): number {
    const { values } = this;
    values[0] = first;
    for (let i = 1; i < length; i++) values[i] = BigInt.asIntN(64, values[i - 1] + step);
    return length;
  }

  private readDirect(width: number, length: number): void {
    const { words } = this;
    unpack(this.cursor, width, words, 0, length);
    for (let i = 0; this.isSigned && i < 2 * length; i += 2) {
      const sign = -(words[i] & 1);
      words[i] = ((words[i] >>> 1) | (words[i + 1] << 31)) ^ sign;
      words[i + 1] = (words[i + 1] >>> 1) ^ sign;
    }
  }

  private readPatched(width: number, length: number): void {
    const { cursor, values, words } = this;
    const [third, fourth] = [cursor.byte(), cursor.byte()];
    const [baseBits, patchBits] = [8 * ((third >> 5) + 1), WIDTHS[third & 0x1f]];
    const [gapBits, patches] = [(fourth >> 5) + 1, fourth & 0x1f];
    // Writers round an entry up to a width that has a code.
    const entryBits = WIDTHS.find((each) => each >= gapBits + patchBits);
    ensure(entryBits, 'a patch has over 64 bits');
    unpack(cursor, baseBits, words, 0, 1);
    const size = BigInt.asUintN(baseBits - 1, values[0]);
    const base = size === values[0] ? size : -size;
    unpack(cursor, width, words, 0, length);
    unpack(cursor, entryBits, words, length, length + patches);
    let place = 0;
    for (const entry of values.subarray(length, length + patches)) {
      place += Number(BigInt.asUintN(64, entry) >> BigInt(patchBits));
      ensure(place < length, 'a patch lies outside its run');
      values[place] |= BigInt.asUintN(patchBits, entry) << BigInt(width);
    }
    for (let i = 0; i < length; i++) values[i] = BigInt.asIntN(64, values[i] + base);
  }

  private readDeltas(width: number, length: number): void {
    const { values } = this;
    const first = this.varint();
    const step = BigInt(this.cursor.signedVarint());
    this.progression(first, step, width === 0 ? length : 2);
    if (width === 0) return;
    unpack(this.cursor, width, this.words, 2, length);
    if (step < 0n) for (let i = 2; i < length; i++) values[i] = BigInt.asIntN(64, values[i - 1] - values[i]);
    else for (let i = 2; i < length; i++) values[i] = BigInt.asIntN(64, values[i - 1] + values[i]);
  }
}
