import { opposite } from '../../../planner/physical/nodes.js';
import type { Field, Join } from '../../../planner/physical/plan.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { ALL_NULL, BatchBuffer } from '../../memory/batch-buffer.js';
import type { Scope } from '../../memory/workspace.js';

export type Role = 'probe' | 'build';

/** Some rows of one side: those in `list`, or the first ones if that is 0. */
export interface Picked {
  readonly vectors: readonly Vector[];
  readonly list: number;
}

interface Origin {
  readonly role: Role;
  readonly position: number;
}

/** Puts batches of some fields together from rows of a join's two sides. */
export class JoinOutput {
  private readonly origins: readonly (Origin | undefined)[];
  private readonly buffer: BatchBuffer;

  constructor(scope: Scope, join: Join, fields: readonly Field[]) {
    const origins = new Map<number, Origin>();
    join[join.build].output.forEach(({ id }, position) => origins.set(id, { role: 'build', position }));
    join[opposite(join.build)].output.forEach(({ id }, position) => origins.set(id, { role: 'probe', position }));
    this.origins = fields.map(({ id }) => origins.get(id));
    this.buffer = new BatchBuffer(scope, fields);
  }

  /** A side that is not given is all NULL. */
  assemble(rows: number, sides: { readonly [role in Role]?: Picked }, mark = ALL_NULL): Batch {
    const vectors = this.origins.map((origin, i) => {
      if (!origin) return mark;
      const side = sides[origin.role];
      if (!side) return ALL_NULL;
      const vector = side.vectors[origin.position];
      return side.list ? this.buffer.gatherOne(i, vector, side.list, rows) : vector;
    });
    return { rows, vectors };
  }
}
