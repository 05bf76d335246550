import { isUtf8 } from 'node:buffer';
import type { Memory } from '../../memory/memory.js';
import { bytesOf, kernelsFor } from './kernels.js';

/** Of slices that ascend through one buffer. */
export function allUtf8(memory: Memory, slices: number, count: number): boolean {
  const kernels = kernelsFor(memory);
  if (kernels.isAsciiStretch(slices, count)) return true;
  // Values that are UTF-8 together, and that each start a character, are so apart.
  const bytes = kernels.sumLengths(slices, count);
  const start = memory.allocate(bytes);
  kernels.joinSlices(slices, count, false, start);
  const isValid = isUtf8(bytesOf(memory, { start, end: start + bytes }));
  memory.free(start);
  return isValid && kernels.allStartCharacters(slices, count) === 1;
}
