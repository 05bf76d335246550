import type { ManagedTable } from '../../../../catalog/state.js';
import type { DataFile } from '../../../../catalog/tables/table.js';
import type { LogicalPlan, Scan } from '../../../../planner/logical/plan.js';
import { outputOf } from '../../../../planner/logical/tree.js';
import { scanOf } from '../plan-parts.js';
import { countRows, writeInto, type Writer } from '../write.js';
import { snapshotOver } from './plans.js';

/**
 * Rows set aside in files of no table, for the length of a statement. Whatever is volatile in the plan that made them
 * is settled, however often and by whichever attempts they are read.
 */
export class Staging {
  private readonly files: DataFile[] = [];
  private readonly directories: string[] = [];
  private readonly shape;

  /** For rows with the columns of `like`. */
  constructor(
    private readonly table: ManagedTable,
    like: LogicalPlan,
    private readonly writer: Writer,
  ) {
    const columns = outputOf(like).map(({ type }, place) => ({ name: `column${place + 1}`, type }));
    this.shape = { name: table.name, columns, layout: { partitionBy: [] } };
  }

  get rows(): number {
    return countRows(this.files);
  }

  async add(plan: LogicalPlan): Promise<void> {
    const directory = this.writer.newDirectory(this.table.oid);
    this.directories.push(directory);
    this.files.push(...(await writeInto(directory, this.shape, plan, this.writer)));
  }

  scan(): Scan {
    return scanOf(snapshotOver(this.shape, [...this.files]));
  }

  close(): void {
    for (const directory of this.directories) this.writer.services.warehouse.removeWrite(directory);
  }
}
