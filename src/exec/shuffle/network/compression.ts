import { kernelsFor, SNAPPY_TABLE_BYTES } from '../../formats/binary/kernels.js';
import { snappyElements } from '../../formats/codecs/snappy.js';
import { Memory } from '../../memory/memory.js';
import { MAX_RANGE_BYTES } from './peering.js';

/** For the thread that serves blocks, which has no slot's memory. */
export class Compressor {
  private readonly memory = new Memory(4 * MAX_RANGE_BYTES);
  private readonly table = this.memory.allocate(SNAPPY_TABLE_BYTES);
  private readonly input = this.memory.allocate(MAX_RANGE_BYTES);
  private readonly output = this.memory.allocate(2 * MAX_RANGE_BYTES);

  /** Gives the bytes themselves if they would be no shorter. */
  compress(bytes: Uint8Array): Uint8Array {
    const { memory, table, input, output } = this;
    memory.bytes.set(bytes, input);
    const end = kernelsFor(memory).snappyCompress(input, input + bytes.length, table, output);
    return end - output < bytes.length ? Buffer.from(memory.bytes.subarray(output, end)) : bytes;
  }
}

/** Says whether what lies from `start` to `end` filled exactly `bytes` at `target`. */
export function expand(memory: Memory, start: number, end: number, target: number, bytes: number): boolean {
  return kernelsFor(memory).snappyDecompress(snappyElements(memory.bytes, start), end, target, target + bytes) === 1;
}
