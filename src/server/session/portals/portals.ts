import { SqlError } from '../../../catalog/errors.js';
import type { CursorFacts } from '../../../catalog/functions/session/facilities.js';
import type { Execution } from './execution.js';

/** A session's open executions. Those of the protocol's Bind and those of DECLARE share one set of names. */
export class Portals {
  readonly all = new Set<Execution>();
  private readonly byName = new Map<string, Execution>();

  add(execution: Execution): void {
    const { name } = execution;
    if (name !== undefined) {
      this.checkFree(name);
      this.byName.set(name, execution);
    }
    this.all.add(execution);
  }

  forget(execution: Execution): void {
    if (this.all.delete(execution) && execution.name !== undefined) this.byName.delete(execution.name);
  }

  checkFree(name: string): void {
    if (this.byName.has(name)) throw new SqlError('42P03', `cursor "${name}" already exists`);
  }

  find(name: string): Execution | undefined {
    return this.byName.get(name);
  }

  get(name: string, noun: 'cursor' | 'portal'): Execution {
    const execution = this.byName.get(name);
    if (!execution) throw new SqlError('34000', `${noun} "${name}" does not exist`);
    return execution;
  }

  async close(chosen: (execution: Execution) => boolean, reason?: SqlError): Promise<void> {
    for (const execution of this.all) if (chosen(execution)) await execution.close(reason);
  }

  cancel(reason: SqlError): void {
    for (const execution of this.all) if (execution.isRunning) execution.abort(reason);
  }

  facts(): CursorFacts[] {
    return [...this.byName].flatMap(([name, execution]) => (name === '' ? [] : { name, ...execution.facts }));
  }
}
