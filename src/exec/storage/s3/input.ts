// Reads an object in few requests. A request costs tens of milliseconds, however little it asks for.
import type { FileIdentity } from '../../../catalog/tables/table.js';
import type { Pending } from '../bridge.js';
import { type ByteRange, type InputFile, shortFile } from '../store.js';
import { currentConfig, s3 } from './blocking.js';
import { endOf, MAX_SPAN_BYTES, MIN_SPAN_BYTES, spansFor, uncovered } from './spans.js';

/** For one open object. */
const HELD_BYTES = 48 << 20;
/** Enough for most footers, and for the whole of a small object. */
const TAIL_BYTES = 256 << 10;
const TAILS_KEPT = 32;
const TAILS_AHEAD = 12;

/** Bytes of an object that have been asked for. */
class Span implements ByteRange {
  readonly position: number;
  readonly bytes: number;
  private readonly pending: Pending<ArrayBuffer>;

  constructor(file: FileIdentity, { position, bytes }: ByteRange) {
    [this.position, this.bytes] = [position, bytes];
    const { path, size, modified, etag } = file;
    this.pending = s3.read(currentConfig(), { path, size, modified, etag }, { position, bytes });
  }

  data(): Uint8Array {
    return new Uint8Array(this.pending.wait());
  }

  drop(): void {
    this.pending.abandon();
  }
}

const holds = (range: ByteRange, position: number): boolean => position >= range.position && position < endOf(range);

/** A footer is read before its file is opened for the rows, so the ends of objects outlast their readers. */
const tails = new Map<string, Span>();

const versionOf = ({ path, size, modified, etag }: FileIdentity): string => `${size} ${modified} ${etag} ${path}`;
const tailRange = ({ size }: FileIdentity): ByteRange => ({
  position: Math.max(size - TAIL_BYTES, 0),
  bytes: Math.min(size, TAIL_BYTES),
});

function tailOf(file: FileIdentity): Span {
  const version = versionOf(file);
  const tail = tails.get(version) ?? new Span(file, tailRange(file));
  tails.delete(version);
  tails.set(version, tail);
  for (const [oldest, span] of tails) {
    if (tails.size <= TAILS_KEPT) break;
    span.drop();
    tails.delete(oldest);
  }
  return tail;
}

/** A failure is not kept for the next query. */
function takeTail(file: FileIdentity): Uint8Array {
  try {
    return tailOf(file).data();
  } catch (error) {
    tails.delete(versionOf(file));
    throw error;
  }
}

export function* withTailsAhead<File extends FileIdentity>(files: readonly File[]): Generator<File> {
  let asked = 0;
  try {
    for (const [place, file] of files.entries()) {
      for (; asked < Math.min(place + TAILS_AHEAD, files.length); asked++)
        if (files[asked].size > 0) tailOf(files[asked]);
      yield file;
    }
  } finally {
    // Nobody may have looked at these, and they may have failed.
    for (const version of files.slice(Math.max(asked - TAILS_KEPT, 0), asked).map(versionOf)) {
      tails.get(version)?.drop();
      tails.delete(version);
    }
  }
}

export class S3Input implements InputFile {
  /** Least recently used first. */
  private readonly held = new Set<Span>();
  private expected: readonly ByteRange[] = [];
  private fetchesAllAtOnce = false;
  private lastGuess?: ByteRange;
  private tail?: Uint8Array;

  constructor(private readonly file: FileIdentity) {}

  expect(ranges: readonly ByteRange[]): void {
    const { size } = this.file;
    const spans = size <= TAIL_BYTES ? [] : spansFor(ranges, size, MAX_SPAN_BYTES);
    this.fetchesAllAtOnce = spans.reduce((sum, { bytes }) => sum + bytes, 0) <= HELD_BYTES;
    // The ranges are read side by side, and each needs room for a span that is spent, one in use and one on its way.
    const share = Math.min(Math.max(Math.floor(HELD_BYTES / 3 / ranges.length), MIN_SPAN_BYTES), MAX_SPAN_BYTES);
    this.expected = this.fetchesAllAtOnce ? spans : spansFor(ranges, size, share);
    for (const span of this.held) if (endOf(span) <= this.expected[0]?.position) this.drop(span);
  }

  read(target: Uint8Array, offset: number, bytes: number, position: number): void {
    const end = position + bytes;
    if (position < 0 || !(end <= this.file.size)) throw shortFile(this.file.path);
    for (let at = position; at < end;) {
      const { start, data } = this.bytesAround(at, end - at);
      const part = data.subarray(at - start, end - start);
      target.set(part, offset + at - position);
      at += part.length;
    }
  }

  close(): void {
    for (const span of this.held) this.drop(span);
    this.tail = undefined;
  }

  private bytesAround(position: number, wanted: number): { start: number; data: Uint8Array } {
    const tail = tailRange(this.file);
    const place = this.expected.findIndex((range) => holds(range, position));
    if (place < 0 && holds(tail, position) && !this.heldAt(position)) {
      return { start: tail.position, data: (this.tail ??= takeTail(this.file)) };
    }
    if (!this.heldAt(position)) this.fetch(this.expected[place] ?? this.guess(position, wanted));
    const span = this.heldAt(position) as Span;
    this.held.delete(span);
    this.held.add(span);
    const ahead = place < 0 ? this.guessAfter(span, position + wanted) : this.expectedAfter(place);
    for (const range of ahead) this.fetch(range);
    this.makeRoom(span);
    return { start: span.position, data: span.data() };
  }

  private expectedAfter(place: number): readonly ByteRange[] {
    if (!this.fetchesAllAtOnce) return this.expected.slice(place + 1, place + 2);
    this.fetchesAllAtOnce = false;
    return this.expected;
  }

  /** It grows while the reads follow each other. */
  private guess(position: number, wanted: number): ByteRange {
    const last = this.lastGuess;
    const ahead = last && endOf(last) === position ? last.bytes * 4 : MIN_SPAN_BYTES;
    const bytes = Math.min(Math.max(wanted, ahead), MAX_SPAN_BYTES, this.file.size - position);
    return (this.lastGuess = { position, bytes });
  }

  /** A reader that has come to long spans is going through the object, and will want the next one. */
  private guessAfter(span: Span, readEnd: number): ByteRange[] {
    const next = endOf(span);
    const isSequential = span.position === this.lastGuess?.position && span.bytes >= MAX_SPAN_BYTES / 4;
    return isSequential && next < tailRange(this.file).position ? [this.guess(next, readEnd - next)] : [];
  }

  private heldAt(position: number): Span | undefined {
    for (const span of this.held) if (holds(span, position)) return span;
    return undefined;
  }

  private fetch(range: ByteRange): void {
    for (const missing of uncovered(range, [...this.held])) this.held.add(new Span(this.file, missing));
  }

  private makeRoom(inUse: Span): void {
    let bytes = 0;
    for (const span of this.held) bytes += span.bytes;
    for (const span of this.held) {
      if (bytes <= HELD_BYTES) break;
      if (span === inUse) continue;
      bytes -= span.bytes;
      this.drop(span);
    }
  }

  private drop(span: Span): void {
    span.drop();
    this.held.delete(span);
  }
}
