// A chunk on disk is its segments' bytes, end to end. What describes them stays in memory.
import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Memory } from '../../../memory/memory.js';
import type { Scope } from '../../../memory/workspace.js';
import type { Chunk, Segment } from './segment.js';

export interface ChunkFile {
  readonly path: string;
  readonly bytes: number;
  /** With the addresses that its text was written for. */
  readonly chunk: Chunk;
}

const hasCode = (error: unknown, code: string): boolean => (error as NodeJS.ErrnoException).code === code;

/** Undefined when the disk is full. */
export function saveChunk(memory: Memory, directory: string, chunk: Chunk): ChunkFile | undefined {
  const path = join(directory, randomUUID());
  const segments = chunk.flat();
  let descriptor: number | undefined;
  try {
    mkdirSync(directory, { recursive: true });
    descriptor = openSync(path, 'w', 0o600);
    for (const { address, bytes } of segments)
      writeFileSync(descriptor, memory.bytes.subarray(address, address + bytes));
    return { path, chunk, bytes: segments.reduce((sum, { bytes }) => sum + bytes, 0) };
  } catch (error) {
    rmSync(path, { force: true });
    if (hasCode(error, 'ENOSPC')) return undefined;
    throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Undefined when the file has been removed or cut short. */
export function restoreChunk({ arena, core, memory }: Scope, file: ChunkFile): Chunk | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(file.path, 'r');
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
  let bytesRead = 0;
  const restore = (segment: Segment): Segment => {
    const address = arena.allocate(segment.bytes);
    bytesRead += readSync(descriptor, memory.bytes, address, segment.bytes, null);
    core.rebaseText(address, segment.slices, address - segment.address);
    return { ...segment, address };
  };
  try {
    const chunk = file.chunk.map((segments) => segments.map(restore));
    return bytesRead === file.bytes ? chunk : undefined;
  } finally {
    closeSync(descriptor);
  }
}
