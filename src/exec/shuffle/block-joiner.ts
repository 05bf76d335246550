import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { VectorType } from '../memory/batch.js';
import { BATCH_ROWS } from '../memory/layout.js';
import type { Scope } from '../memory/workspace.js';
import { BLOCK_PREFIX_BYTES } from './block.js';

export const PIECE_BYTES = 16;
/** Wide rows make shorter blocks, so that those who copy a batch need little memory. */
export const MAX_BLOCK_BYTES = 2 ** 21;
/** Its words in the header, and padding after its data and its validity. */
const BYTES_PER_COLUMN = 24;

/** Makes blocks out of pieces of others, which ../kernels/core/vectors/pieces.ts describes. */
export class BlockJoiner {
  readonly widths: number;
  private readonly fitted: number;

  constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
  ) {
    const widths = types.map(({ type }) => (storageOf(type) === 'slice' ? 0 : widthOf(type)));
    this.fitted = scope.arena.allocate(8 + 4 * widths.length);
    this.widths = this.fitted + 4;
    scope.memory.i32.set([widths.length, ...widths], this.widths >> 2);
  }

  /** How many of the pieces make the next block, and at most how many bytes it takes. */
  fit(pieces: number, count: number): { taken: number; bytes: number } {
    const { core, memory } = this.scope;
    const taken = core.fitPieces(pieces, count, BATCH_ROWS, MAX_BLOCK_BYTES, this.fitted);
    return { taken, bytes: BLOCK_PREFIX_BYTES + BYTES_PER_COLUMN * this.types.length + memory.i32[this.fitted >> 2] };
  }

  /** Returns the end of the block. */
  join(pieces: number, count: number, target: number): number {
    return this.scope.core.joinPieces(this.widths, pieces, count, target);
  }
}
