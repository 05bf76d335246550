import type { Holder } from '../../cluster/task.js';
import type { Scope } from '../../memory/workspace.js';
import { bridgeTo, type Pending } from '../../storage/bridge.js';
import { lostSegment, type Segment } from '../block-file.js';
import type * as BlockClient from './block-client.js';
import { expand } from './compression.js';
import { type FileRange, MAX_RANGE_BYTES, peering } from './peering.js';

const client = bridgeTo<typeof BlockClient>(new URL('./block-client.js', import.meta.url));

/** A task can use nothing of a request until all of it is there. */
const MAX_REQUEST_BYTES = 2 ** 20;

/** Ranges of one holder. They need not be neighbours in the order of reading. */
interface Request {
  readonly ranges: FileRange[];
  bytes: number;
  pending?: Pending<ArrayBuffer | string>;
  /** What has come, and has not been read. */
  rest?: Buffer;
}

function* rangesOf(segments: readonly Segment[], most: number): Generator<[FileRange, Holder]> {
  for (const { path, start, end, holder } of segments) {
    for (let at = start; at < end; at += most) yield [{ path, start: at, bytes: Math.min(most, end - at) }, holder!];
  }
}

/** Gets segments from other executors ahead of their reading, and gives them back in order, a range at a time. */
export class Prefetcher {
  readonly rangeBytes: number;

  private readonly unasked: Generator<[FileRange, Holder]>;
  /** For each range that is asked for and not read, in order. */
  private readonly asked: Request[] = [];
  /** It asks for half of what may be in flight, whenever no more than half is. */
  private readonly halfWindow: number;
  private bytesInFlight = 0;
  private compressed = 0;

  constructor(
    private readonly scope: Scope,
    segments: readonly Segment[],
  ) {
    this.halfWindow = peering().policy.maxBytesInFlight / 2;
    this.rangeBytes = Math.min(MAX_RANGE_BYTES, Math.floor(this.halfWindow / 2));
    this.unasked = rangesOf(segments, this.rangeBytes);
    scope.arena.onRelease(() => this.asked.forEach(({ pending }) => pending?.abandon()));
    this.askForMore();
  }

  /** Puts the next range, which is of this segment and has this many bytes, at `target`. */
  read(segment: Segment, target: number, bytes: number): void {
    const { memory, arena } = this.scope;
    const [request] = this.asked;
    if (!request.rest) {
      const answer = request.pending!.wait();
      if (typeof answer === 'string') throw lostSegment(segment, answer);
      request.rest = Buffer.from(answer);
    }
    const sent = request.rest.subarray(4, 4 + request.rest.readUInt32LE(0));
    request.rest = request.rest.subarray(4 + sent.length);
    if (sent.length === bytes) {
      memory.bytes.set(sent, target);
    } else {
      this.compressed ||= arena.allocate(this.rangeBytes);
      if (sent.length < bytes) memory.bytes.set(sent, this.compressed);
      if (sent.length > bytes || !expand(memory, this.compressed, this.compressed + sent.length, target, bytes))
        throw lostSegment(segment, 'it cannot be decompressed');
    }
    this.asked.shift();
    this.bytesInFlight -= bytes;
    this.askForMore();
  }

  private askForMore(): void {
    if (this.bytesInFlight > this.halfWindow) return;
    const open = new Map<Holder, Request>();
    const send = (holder: Holder, request: Request): void => {
      const { executorId, host = peering().driverHost, port } = holder;
      request.pending = client.fetchRanges({ executorId, host, port }, peering(), request.ranges);
      open.delete(holder);
    };
    while (this.bytesInFlight + this.rangeBytes <= 2 * this.halfWindow) {
      const next = this.unasked.next();
      if (next.done) break;
      const [range, holder] = next.value;
      const request = open.get(holder) ?? { ranges: [], bytes: 0 };
      open.set(holder, request);
      request.ranges.push(range);
      this.asked.push(request);
      this.bytesInFlight += range.bytes;
      if ((request.bytes += range.bytes) >= MAX_REQUEST_BYTES) send(holder, request);
    }
    for (const [holder, request] of open) send(holder, request);
  }
}
