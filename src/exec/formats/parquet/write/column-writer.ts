import { SqlError } from '../../../../catalog/errors.js';
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import { bumpAllocator } from '../../../memory/bump-allocator.js';
import { writeVector } from '../../../memory/values.js';
import { kernelsFor } from '../../binary/kernels.js';
import type { WrittenChunk } from './chunk-writer.js';
import { ColumnBuffer } from './column-buffer.js';
import { type Layout, layoutOf, leavesOf, nodesOf } from './layout.js';
import { shred } from './shred.js';
import { schemaFields, storedTypes } from './stored-type.js';
import { type Encoded, struct } from './thrift.js';

/** One way to keep a leaf, and the chunks written that way. */
export interface Form {
  readonly buffer: ColumnBuffer;
  readonly chunks: WrittenChunk[];
}

/** Hands one column's rows to the buffers of its leaves. */
export class ColumnWriter {
  private readonly layout: Layout;
  /**
   * By leaf, the forms that have held all its values so far, best first. A row yet to come may rule the best out, so
   * each is written; the footer then points to the chunks of one. Only intervals have more than one.
   */
  private readonly leaves: Form[][];

  constructor(
    private readonly arena: Arena,
    private readonly column: ColumnDefinition,
  ) {
    this.layout = layoutOf(column);
    this.leaves = leavesOf(this.layout).map((leaf) =>
      storedTypes(leaf.type).map((stored) => ({ buffer: new ColumnBuffer(arena, leaf, stored), chunks: [] })),
    );
  }

  get forms(): Form[] {
    return this.leaves.flat();
  }

  append(vector: Vector, first: number, rows: number, startsPage: boolean): void {
    const { arena, column, layout } = this;
    if (column.notNull && vector.validity && kernelsFor(arena.memory).countOnes(vector.validity + first, rows) < rows) {
      throw new SqlError('23502', `null value in column "${column.name}" violates not-null constraint`);
    }
    if ('leaf' in layout) return this.offer(0, (buffer) => buffer.append(vector, first, rows, startsPage));
    const scratch = arena.child();
    shred(arena.memory, layout, vector, first, rows).forEach((entries, leaf) => {
      const { type } = this.leaves[leaf][0].buffer.leaf;
      const values = writeVector(arena.memory, entries.values, { type, nullable: true }, bumpAllocator(scratch));
      this.offer(leaf, (buffer) => buffer.append(values, 0, entries.values.length, startsPage, entries));
      scratch.release();
    });
  }

  /** Once no more rows will come. */
  keepBestForms(): void {
    for (const forms of this.leaves) for (const { buffer } of forms.splice(1)) buffer.clear();
  }

  schemaElements(): Encoded[] {
    const stored = this.leaves.map(([best]) => best.buffer.stored);
    let leaf = 0;
    return nodesOf(this.layout).map((node) =>
      struct({ ...node.element, ...('leaf' in node && schemaFields(stored[leaf++])) }),
    );
  }

  /** Drops the forms that do not take the rows. */
  private offer(leaf: number, append: (buffer: ColumnBuffer) => boolean): void {
    const forms = this.leaves[leaf];
    for (let index = forms.length - 1; index >= 0; index--) {
      if (!append(forms[index].buffer)) forms.splice(index, 1)[0].buffer.clear();
    }
  }
}
