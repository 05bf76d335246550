import type { Memory } from '../../memory/memory.js';
import { kernelsFor, type Span } from '../binary/kernels.js';

const ZSTD_BLOCK_BYTES = 128 << 10;

/** Returns where the output ends, or 0 if the input is damaged or does not fit. */
export function zstdDecompress(memory: Memory, input: Span, out: Span): number {
  const literals = memory.allocate(ZSTD_BLOCK_BYTES);
  const end = kernelsFor(memory).zstdDecompress(input.start, input.end, out.start, out.end, literals);
  memory.free(literals);
  return end;
}
