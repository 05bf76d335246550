import { closeSync, openSync, readSync } from 'node:fs';
import { SqlError } from '../../catalog/errors.js';
import { LostOutput } from '../cluster/task.js';
import type { Batch, VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import { BLOCK_PREFIX_BYTES, openBlock, sizeOfBlock } from './block.js';
import type { Segment } from './block-file.js';

/** Small enough to stay in the processor's cache until its rows are used. */
const READ_BYTES = 256 * 1024;

const lost = ({ path, writer }: Segment): Error =>
  writer
    ? new LostOutput(writer.stageId, writer.index, path)
    : new SqlError('58030', `scratch file "${path}" is missing or cut short`);

function open(segment: Segment): number {
  try {
    return openSync(segment.path, 'r');
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? lost(segment) : error;
  }
}

export function* readBlocks(
  parent: Scope,
  segments: readonly Segment[],
  types: readonly VectorType[],
): Generator<Batch> {
  const scope = parent.child();
  const { arena, memory } = scope;
  let file: { path: string; descriptor: number } | undefined;
  const close = (): void => {
    if (file) closeSync(file.descriptor);
    file = undefined;
  };
  arena.onRelease(close);
  let buffer = 0;
  let capacity = 0;
  for (const segment of segments) {
    if (file?.path !== segment.path) close();
    file ??= { path: segment.path, descriptor: open(segment) };
    for (let position = segment.start, nextBlockBytes = 0; position < segment.end;) {
      const bytes = Math.min(Math.max(READ_BYTES, nextBlockBytes + BLOCK_PREFIX_BYTES), segment.end - position);
      if (bytes > capacity) buffer = arena.resize(buffer, 0, (capacity = bytes));
      if (bytes < nextBlockBytes || readSync(file.descriptor, memory.bytes, buffer, bytes, position) < bytes)
        throw lost(segment);
      for (let at = 0; at + BLOCK_PREFIX_BYTES <= bytes; at += nextBlockBytes) {
        nextBlockBytes = sizeOfBlock(memory, buffer + at);
        if (nextBlockBytes < BLOCK_PREFIX_BYTES) throw lost(segment);
        if (at + nextBlockBytes > bytes) break;
        position += nextBlockBytes;
        yield openBlock(scope, buffer + at, types);
        if (at + nextBlockBytes + BLOCK_PREFIX_BYTES > bytes) {
          nextBlockBytes = 0;
          break;
        }
      }
    }
  }
  arena.release();
}
