import { WIDTHS } from '../../../../catalog/types/storage.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import type { Arena } from '../../../memory/arena.js';
import type { Vector, VectorType } from '../../../memory/batch.js';
import { bumpAllocator } from '../../../memory/bump-allocator.js';
import { ZEROS } from '../../../memory/layout.js';
import { valueWriter } from '../../../memory/values.js';
import { kernelsFor } from '../../binary/kernels.js';
import { ensure, unexpectedNull } from '../../errors.js';
import type { ColumnReader } from '../../reader.js';
import { inFile } from '../errors.js';
import type { FlatColumn } from '../metadata/leaf.js';
import type { NestedColumn } from '../metadata/schema.js';
import type { PageLoader } from '../pages/page-loader.js';
import { type Assembler, assembler } from './assemble.js';
import { Allowance, LeafCursor, UNEVEN } from './leaf-cursor.js';

export interface RowGroupSource {
  readonly path: string;
  readonly rows: number;
  openLeaf(column: FlatColumn, type: SqlType): { loader: PageLoader; entries: number };
}

/** Reads an array, a map or a struct. A window is assembled whole, when any of it is first read. */
export class NestedReader implements ColumnReader {
  private readonly windowArena: Arena;
  private readonly selectedArena: Arena;
  private readonly allowance: Allowance;
  private assembler: Assembler | undefined;
  private window: Vector | undefined;
  private firstRow = 0;
  private endRow = 0;
  /** Where the cursors are. */
  private row = 0;

  constructor(
    private readonly arena: Arena,
    private readonly source: RowGroupSource,
    private readonly column: NestedColumn,
    private readonly wanted: VectorType,
  ) {
    this.windowArena = arena.child();
    this.selectedArena = arena.child();
    this.allowance = new Allowance(arena.memory.capacity);
  }

  advance(rows: number): void {
    this.firstRow = this.endRow;
    this.endRow += rows;
    this.window = undefined;
    this.windowArena.release();
  }

  read(selection: number, count: number): Vector {
    this.selectedArena.release();
    if (count === 0) return { data: ZEROS, validity: 0 };
    try {
      const window = (this.window ??= this.assembleWindow());
      if (count === this.endRow - this.firstRow) return window;
      const select = (values: number, width: number): number => {
        const out = this.selectedArena.allocate(count * width);
        kernelsFor(this.arena.memory).gather(values, width, selection, count, out);
        return out;
      };
      return { data: select(window.data, WIDTHS.slice), validity: window.validity && select(window.validity, 1) };
    } catch (thrown) {
      throw inFile(thrown, this.source.path, this.column.name);
    }
  }

  dictionaryWindow(): undefined {
    return undefined;
  }

  private open(): Assembler {
    return assembler(this.column.shape, this.wanted.type, (leaf, type) => {
      const { loader, entries } = this.source.openLeaf(leaf, type);
      return new LeafCursor(this.arena.memory, loader, type, entries, this.allowance);
    });
  }

  private assembleWindow(): Vector {
    const { windowArena: arena, firstRow, endRow, allowance } = this;
    const { cursors, next } = (this.assembler ??= this.open());
    for (; this.row < firstRow; this.row++) {
      allowance.renew();
      for (const cursor of cursors) cursor.skipRow();
    }
    const data = arena.allocateZeroed((endRow - firstRow) * WIDTHS.slice);
    const validity = arena.allocate(endRow - firstRow);
    const write = valueWriter(arena.memory, this.wanted.type, bumpAllocator(arena));
    for (let place = 0; this.row < endRow; this.row++, place++) {
      for (const cursor of cursors) ensure(cursor.repetition === 0, UNEVEN);
      allowance.renew();
      const value = next();
      arena.memory.bytes[validity + place] = value === null ? 0 : 1;
      if (value !== null) write(data + place * WIDTHS.slice, value);
      else if (!this.wanted.nullable) throw unexpectedNull();
    }
    ensure(endRow < this.source.rows || cursors.every((cursor) => cursor.isDone), UNEVEN);
    return { data, validity: this.wanted.nullable ? validity : 0 };
  }
}
