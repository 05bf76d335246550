import { crc32 } from 'node:zlib';
import { chunkCost } from '../../cluster/protocol.js';

/** Stands for a sequence of chunks, however long. */
export class Fingerprint {
  chunks = 0;
  private bytes = 0;
  private checksum = 0;

  add(chunk: Uint8Array): void {
    this.chunks++;
    this.bytes += chunk.length;
    if (chunk.length > 0) this.checksum = crc32(chunk, this.checksum);
  }

  equals(other: Fingerprint): boolean {
    return this.chunks === other.chunks && this.bytes === other.bytes && this.checksum === other.checksum;
  }
}

/** The chunks of one attempt that the consumer has yet to take. */
export class ChunkBuffer {
  cost = 0;

  private readonly chunks: Uint8Array[] = [];
  private readonly skipped = new Fingerprint();
  private toSkip: number;

  /** `delivered` is what the consumer has had from earlier attempts, which this one must first repeat. */
  constructor(private readonly delivered = new Fingerprint()) {
    this.toSkip = delivered.chunks;
  }

  get hasCaughtUp(): boolean {
    return this.toSkip === 0;
  }

  /** False if the attempt has turned out to differ from what was delivered. */
  push(chunk: Uint8Array): boolean {
    if (this.toSkip > 0) {
      this.skipped.add(chunk);
      return --this.toSkip > 0 || this.skipped.equals(this.delivered);
    }
    this.chunks.push(chunk);
    this.cost += chunkCost(chunk);
    return true;
  }

  shift(): Uint8Array | undefined {
    const chunk = this.chunks.shift();
    if (chunk) this.cost -= chunkCost(chunk);
    return chunk;
  }
}
