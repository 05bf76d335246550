import { isUtf8 } from 'node:buffer';
import type { SqlError } from '../../../catalog/errors.js';
import type { Arena } from '../../memory/arena.js';
import { type ByteSource, fill } from './byte-source.js';
import { CR, LF, type TextFile } from './text-file.js';

/** Small enough to stay in the processor's cache while it is parsed. */
const WINDOW_BYTES = 2 ** 18;
export const MAX_ROW_BYTES = 2 ** 26;
/** Room for a last line break, and for what a kernel reads past it. */
const PADDING = 128;

interface WindowOptions {
  readonly bytes?: number;
  /** Reading stops there, as at the end of the file. */
  readonly to?: number;
}

const isCleanText = (bytes: Buffer): boolean => isUtf8(bytes) && !bytes.includes(0);

/** The place of the first byte that is not valid UTF-8, or is a NUL, which no text in PostgreSQL holds. */
function firstBadByte(bytes: Buffer): number {
  const mended = Buffer.from(bytes.toString());
  return bytes.findIndex((byte, i) => byte === 0 || byte !== mended[i]);
}

/** Throws unless `bytes`, which lie at `offset`, are text. */
export function checkText(file: TextFile, bytes: Buffer, offset: number): void {
  if (isCleanText(bytes)) return;
  const bad = firstBadByte(bytes);
  const at = bad < 0 ? bytes.length - 1 : bad;
  const isNul = bytes[at] === 0 && isUtf8(bytes.subarray(0, at));
  const message = isNul
    ? 'a NUL character, which text cannot hold'
    : `invalid byte sequence for encoding "${file.coding.encoding}"`;
  throw file.errorAt(offset + at, '22021', message, {
    hint: `If the file has another encoding, name it with the option encoding, such as 'windows-1252' or 'UTF-16LE'.`,
  });
}

/**
 * Moves over a file in whole lines of checked text, in the slot's memory. The last line is given a line break if it has
 * none. The byte before `start` is free for the caller's use.
 */
export class LineWindow {
  start = 0;
  end = 0;
  /** Nothing follows `end`. */
  isFinal = false;
  private readonly source: ByteSource;
  private allocation: number;
  private capacity: number;
  private filled: number;
  private unread: number;

  constructor(
    private readonly arena: Arena,
    readonly file: TextFile,
    private offset: number,
    { bytes = WINDOW_BYTES, to = Infinity }: WindowOptions = {},
  ) {
    this.source = file.from(offset);
    this.unread = to - offset;
    this.capacity = bytes;
    this.allocation = arena.allocate(1 + bytes + PADDING);
    this.start = this.end = this.filled = this.allocation + 1;
  }

  offsetOf(address: number): number {
    return this.offset + address - this.start;
  }

  /** Of an offset that is not behind the window. One that lies ahead of it gives `end`. */
  addressOf(offset: number): number {
    return Math.min(this.start + offset - this.offset, this.end);
  }

  /** Drops what lies before `kept`, and reads on. The window grows if nothing was dropped. */
  advance(kept: number, tooLongHint?: string): void {
    const { bytes } = this.arena.memory;
    const checked = this.end - kept;
    bytes.copyWithin(this.start, kept, this.filled);
    this.filled -= kept - this.start;
    this.offset = this.offsetOf(kept);
    if (this.filled - this.start === this.capacity) this.grow(tooLongHint);

    const room = this.start + this.capacity - this.filled;
    const read = fill(this.source, bytes.subarray(this.filled, this.filled + Math.min(room, this.unread)));
    this.unread -= read;
    this.filled += read;
    this.isFinal = read < room;
    const held = bytes.subarray(this.start, this.filled);
    // A CR at the very end may be half of a CRLF.
    const lines = this.isFinal ? held.length : lastLineEnd(held.at(-1) === CR ? held.subarray(0, -1) : held);
    this.end = this.start + lines;
    checkText(this.file, held.subarray(checked, lines), this.offset + checked);
    if (this.isFinal && lines > 0 && held.at(-1) !== LF && held.at(-1) !== CR) bytes[this.end++] = LF;
  }

  private grow(hint: string | undefined): void {
    if (this.capacity >= MAX_ROW_BYTES) throw this.tooLong(hint);
    const held = this.capacity;
    this.capacity = Math.min(2 * held, MAX_ROW_BYTES);
    this.allocation = this.arena.resize(this.allocation, 1 + held, 1 + this.capacity + PADDING);
    this.start = this.allocation + 1;
    this.filled = this.start + held;
  }

  private tooLong(hint: string | undefined): SqlError {
    return this.file.errorAt(this.offset, '54000', `a row is longer than ${MAX_ROW_BYTES / 2 ** 20} MB`, { hint });
  }
}

function lastLineEnd(bytes: Buffer): number {
  const afterLf = bytes.lastIndexOf(LF) + 1;
  return afterLf + bytes.subarray(afterLf).lastIndexOf(CR) + 1;
}
