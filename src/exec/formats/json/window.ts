import type { Arena } from '../../memory/arena.js';
import { type ByteSource, fill } from '../text/byte-source.js';
import { checkText, MAX_ROW_BYTES } from '../text/line-window.js';
import type { TextFile } from '../text/text-file.js';

const WINDOW_BYTES = 2 ** 18;
/** Room for the closing NUL, and for what a kernel reads past it. */
const PADDING = 128;

/** Offsets in a file's text. Reading stops at `to` as at the end of the file. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** Moves over checked text in the slot's memory. It pays no heed to lines, since a whole array may be on one. */
export class TextWindow {
  start: number;
  end: number;
  /** Nothing follows `end`. */
  isFinal = false;
  private readonly source: ByteSource;
  private capacity = WINDOW_BYTES;
  private offset: number;
  /** The offset up to which the text is checked. A character may be cut off at the window's end. */
  private checked: number;

  constructor(
    private readonly arena: Arena,
    readonly file: TextFile,
    private readonly stretch: Stretch,
  ) {
    this.source = file.from(stretch.from);
    this.offset = this.checked = stretch.from;
    this.start = this.end = arena.allocate(this.capacity + PADDING);
  }

  offsetOf(address: number): number {
    return this.offset + address - this.start;
  }

  /** Drops what lies before `kept`, and reads on. The window grows if over half of it is kept. */
  advance(kept: number): void {
    const { bytes } = this.arena.memory;
    const held = this.end - kept;
    this.offset = this.offsetOf(kept);
    bytes.copyWithin(this.start, kept, this.end);
    if (held >= MAX_ROW_BYTES) {
      throw this.file.errorAt(this.offset, '54000', `a row is longer than ${MAX_ROW_BYTES / 2 ** 20} MB`);
    }
    if (2 * held > this.capacity && this.capacity < MAX_ROW_BYTES) {
      this.capacity *= 2;
      this.start = this.arena.resize(this.start, held, this.capacity + PADDING);
    }
    const full = this.start + this.capacity;
    const limit = Math.min(full, this.start + this.stretch.to - this.offset);
    this.end = this.start + held + fill(this.source, bytes.subarray(this.start + held, limit));
    this.isFinal = this.end < full;
    bytes[this.end] = 0;

    const from = this.start + Math.max(0, this.checked - this.offset);
    let to = this.end;
    while (!this.isFinal && to > from && bytes[to - 1] >= 0x80) to--;
    checkText(this.file, bytes.subarray(from, to), this.offsetOf(from));
    this.checked = this.offsetOf(to);
  }
}
