import type { Batch, VectorType } from '../memory/batch.js';
import { BATCH_ROWS } from '../memory/layout.js';
import type { Scope } from '../memory/workspace.js';
import { openBlock, rowsOfBlock, sizeOfBlock } from './block.js';
import { BlockJoiner, PIECE_BYTES } from './block-joiner.js';

/** Copying a block with fewer rows costs less than sending it through the operators by itself. */
const SHORT_ROWS = 512;
const HELD_BYTES = 128 * 1024;

/** Short blocks, held until they make a batch. */
class ShortBlocks {
  private readonly joiner: BlockJoiner;
  private readonly held: number;
  private readonly pieces: number;
  private joined = 0;
  private count = 0;
  private rows = 0;
  private bytes = 0;

  constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
  ) {
    this.joiner = new BlockJoiner(scope, types);
    this.held = scope.arena.allocate(HELD_BYTES);
    this.pieces = scope.arena.allocate(PIECE_BYTES * BATCH_ROWS);
  }

  hasRoomFor(rows: number, bytes: number): boolean {
    return this.rows + rows <= BATCH_ROWS && this.bytes + bytes <= HELD_BYTES;
  }

  add(block: number, rows: number, bytes: number): void {
    const { core, memory } = this.scope;
    const copy = this.held + this.bytes;
    memory.copy(copy, block, bytes);
    core.notePiece(this.joiner.widths, copy, 0, rows, this.pieces + PIECE_BYTES * this.count++);
    this.rows += rows;
    this.bytes += bytes;
  }

  take(): Batch | undefined {
    const { scope, types, joiner, pieces, count } = this;
    this.count = this.rows = this.bytes = 0;
    if (count <= 1) return count === 1 ? openBlock(scope, this.held, types) : undefined;
    this.joined = scope.arena.resize(this.joined, 0, joiner.fit(pieces, count).bytes);
    joiner.join(pieces, count, this.joined);
    return openBlock(scope, this.joined, types);
  }
}

/** Opens blocks in order, making one batch of short ones that follow each other. */
export function* mergeShortBlocks(
  parent: Scope,
  blocks: Iterable<number>,
  types: readonly VectorType[],
): Generator<Batch> {
  const scope = parent.child();
  let short: ShortBlocks | undefined;
  for (const block of blocks) {
    const rows = rowsOfBlock(scope.memory, block);
    const bytes = sizeOfBlock(scope.memory, block);
    const isShort = rows < SHORT_ROWS && bytes <= HELD_BYTES / 4;
    const earlier = isShort && short?.hasRoomFor(rows, bytes) ? undefined : short?.take();
    if (earlier) yield earlier;
    if (isShort) (short ??= new ShortBlocks(scope, types)).add(block, rows, bytes);
    else yield openBlock(scope, block, types);
  }
  const last = short?.take();
  if (last) yield last;
  scope.arena.release();
}
