import { widthOf } from '../../catalog/types/storage.js';
import type { Vector, VectorType } from './batch.js';
import { BATCH_ROWS, ZEROS } from './layout.js';
import type { Scope } from './workspace.js';

export const ALL_NULL: Vector = { data: ZEROS, validity: ZEROS };

/** Room for a 32-bit number for each row of a batch. */
export const allocateRowList = ({ arena }: Scope): number => arena.allocate(4 * BATCH_ROWS);

/** Room for one batch, filled again and again. A vector is allocated when it is first used. */
export class BatchBuffer {
  private readonly allocated: (Vector | undefined)[] = [];
  private readonly widths: readonly number[];

  constructor(
    private readonly scope: Scope,
    private readonly types: readonly VectorType[],
  ) {
    this.widths = types.map(({ type }) => widthOf(type));
  }

  vector(index: number): Vector {
    const { arena } = this.scope;
    return (this.allocated[index] ??= {
      data: arena.allocate(this.widths[index] * BATCH_ROWS),
      validity: this.types[index].nullable ? arena.allocate(BATCH_ROWS) : 0,
    });
  }

  vectors(): Vector[] {
    return this.types.map((_, index) => this.vector(index));
  }

  /** Copies the listed rows of a vector. Text stays where it is. */
  gatherOne(index: number, source: Vector, list: number, rows: number): Vector {
    const { core } = this.scope;
    const target = this.vector(index);
    core.gather(this.widths[index], source.data, list, rows, target.data);
    if (!source.validity) return target.validity ? { data: target.data, validity: 0 } : target;
    if (!target.validity) throw new Error('NULLs in a vector that may not hold them');
    core.gather(1, source.validity, list, rows, target.validity);
    return target;
  }

  gather(sources: readonly Vector[], list: number, rows: number): Vector[] {
    return sources.map((source, index) => this.gatherOne(index, source, list, rows));
  }
}
