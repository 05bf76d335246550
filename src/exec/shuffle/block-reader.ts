import { closeSync, openSync, readSync } from 'node:fs';
import type { Batch, VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import { BLOCK_PREFIX_BYTES, sizeOfBlock } from './block.js';
import { lostSegment, type Segment } from './block-file.js';
import { mergeShortBlocks } from './block-merging.js';
import { isOnOwnDisk } from './network/peering.js';
import { Prefetcher } from './network/prefetcher.js';

/** Gives the bytes of segments, in order. */
interface RangeSource {
  /** The most that it gives at a time. */
  readonly rangeBytes: number;
  read(segment: Segment, target: number, bytes: number, position: number): void;
}

/** Small enough to stay in the processor's cache until its rows are used. */
const READ_BYTES = 256 * 1024;

function ownDisk({ arena, memory }: Scope): RangeSource {
  let file: { path: string; descriptor: number } | undefined;
  const close = (): void => {
    if (file) closeSync(file.descriptor);
    file = undefined;
  };
  arena.onRelease(close);
  return {
    rangeBytes: READ_BYTES,
    read(segment, target, bytes, position) {
      if (file?.path !== segment.path) close();
      try {
        file ??= { path: segment.path, descriptor: openSync(segment.path, 'r') };
      } catch (error) {
        throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? lostSegment(segment) : error;
      }
      if (readSync(file.descriptor, memory.bytes, target, bytes, position) < bytes) throw lostSegment(segment);
    },
  };
}

export const readBlocks = (
  scope: Scope,
  segments: readonly Segment[],
  types: readonly VectorType[],
): Generator<Batch> => mergeShortBlocks(scope, blocksIn(scope, segments), types);

/** Gives the address of each block, which lies there until the next is asked for. */
function* blocksIn(parent: Scope, segments: readonly Segment[]): Generator<number> {
  const lost = segments.find(({ holder }) => holder?.isLost);
  if (lost) throw lostSegment(lost, `executor ${lost.holder?.executorId} is gone`);
  const scope = parent.child();
  const { arena, memory } = scope;
  const elsewhere = segments.filter(({ holder }) => !isOnOwnDisk(holder));
  const disk = ownDisk(scope);
  const network = elsewhere.length > 0 ? new Prefetcher(scope, elsewhere) : disk;
  let [buffer, capacity] = [0, 0];
  for (const segment of segments) {
    const source: RangeSource = isOnOwnDisk(segment.holder) ? disk : network;
    // The start of a block that the last range cut short lies at the start of the buffer.
    let held = 0;
    for (let position = segment.start; position < segment.end; position += source.rangeBytes) {
      const bytes = Math.min(source.rangeBytes, segment.end - position);
      if (held + bytes > capacity) {
        const awaited = held < BLOCK_PREFIX_BYTES ? 0 : sizeOfBlock(memory, buffer);
        if (awaited - held > segment.end - position) throw lostSegment(segment);
        buffer = arena.resize(buffer, held, (capacity = Math.max(held, awaited) + bytes));
      }
      source.read(segment, buffer + held, bytes, position);
      const end = buffer + held + bytes;
      let at = buffer;
      while (at + BLOCK_PREFIX_BYTES <= end) {
        const size = sizeOfBlock(memory, at);
        if (size < BLOCK_PREFIX_BYTES) throw lostSegment(segment);
        if (at + size > end) break;
        yield at;
        at += size;
      }
      held = end - at;
      if (at > buffer) memory.copy(buffer, at, held);
    }
    if (held > 0) throw lostSegment(segment);
  }
  arena.release();
}
