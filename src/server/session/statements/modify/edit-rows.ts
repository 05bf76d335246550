// UPDATE, DELETE and MERGE: first every edit is set aside, and then the files that have one are written again.
import { SqlError } from '../../../../catalog/errors.js';
import { NO_PARTS, type Parts, partsOf } from '../../../../catalog/changes/row-changes.js';
import type { ManagedFile, ManagedTable } from '../../../../catalog/state.js';
import { rowsOf } from '../../../../catalog/stored/files.js';
import type { EditRows } from '../../../../planner/binder/statements/modify/index.js';
import { scanWithRowIds } from '../../../../planner/binder/statements/modify/row-ids.js';
import { and, compare, ifElse, isNull, newColumn, not, or, ref } from '../../../../planner/logical/expr.js';
import type { LogicalPlan } from '../../../../planner/logical/plan.js';
import { filter, outputOf, passThrough, project } from '../../../../planner/logical/tree.js';
import { filesAndHeld, partsBehind } from '../../storage/managed/held-files.js';
import { type Action, collectRows, runPlan, type StatementContext } from '../action.js';
import { call } from '../plan-parts.js';
import { countRows, type Runner, writeFiles, writerFor } from '../write.js';
import { flushIfDue } from './flush.js';
import { mayHold, storeRows } from './holding.js';
import { sliceColumns, snapshotOver } from './plans.js';
import { Staging } from './staging.js';
import { changeRows, rowCountOf, tableToRewrite } from './target.js';

/** The row's file and place, and whether it is deleted. */
const LEADING_COLUMNS = 3;
/** Every version keeps its own copy of rows that are held again, so only a few are. */
const MOST_HELD_AGAIN = 256;
/** Up to this many edits are broadcast, so that rows stay near their neighbours. Up to this many rows keep their order. */
const FEW_ROWS = 100_000;

const ACTIONS = { UPDATE: 'UPDATE of', DELETE: 'DELETE from', MERGE: 'MERGE into' };

interface FileEdits {
  /** The file's place among the table's; null for new rows. */
  readonly place: number | null;
  readonly rows: number;
  readonly deleted: number;
}

class Rewrite {
  private readonly files: readonly ManagedFile[];

  constructor(
    private readonly statement: EditRows,
    private readonly table: ManagedTable,
    private readonly staging: Staging,
    private readonly context: StatementContext,
    private readonly signal: AbortSignal,
  ) {
    this.files = filesAndHeld(table);
  }

  async apply(): Promise<void> {
    const { files, statement, staging } = this;
    const edits = await this.editsByFile();
    const touched = edits.filter((each): each is FileEdits & { place: number } => each.place !== null);
    const surviving = touched.filter(({ place, deleted }) => deleted < rowsOf(files[place]));
    const places = surviving.map(({ place }) => place).sort((a, b) => a - b);
    const rowsLeft = surviving.reduce((rows, { place, deleted }) => rows + rowsOf(files[place]) - deleted, 0);
    const kept = await this.store(() => this.survivors(places, rowsLeft), rowsLeft, files[places[0]]?.position);
    const inserted = await this.store(() => this.newRows(), edits.find(({ place }) => place === null)?.rows ?? 0);
    const added = { files: [...kept.files, ...inserted.files], batches: [...kept.batches, ...inserted.batches] };
    const removed = partsBehind(touched.map(({ place }) => files[place]));
    changeRows(this.table, { operation: statement.command, added, removed, rows: staging.rows }, this.context);
  }

  private async editsByFile(): Promise<FileEdits[]> {
    const input = this.staging.scan();
    const [file, row, deletes] = input.columns;
    const count = (of = deletes) => call('count(any)', [ref(of)]);
    const calls = [count(), { ...count(), filter: ref(deletes) }];
    if (this.statement.command === 'MERGE') calls.push({ ...count(row), distinct: true });
    const plan: LogicalPlan = { kind: 'aggregate', input, groups: [passThrough(file)], calls };
    return (await collectRows(plan, this.context, this.signal)).map(([place, rows, deleted, distinct = rows]) => {
      if (place !== null && distinct !== rows) {
        throw new SqlError('21000', 'MERGE command cannot affect row a second time', {
          hint: 'Ensure that not more than one source row matches any one target row.',
        });
      }
      return { place: place as number | null, rows: Number(rows), deleted: Number(deleted) };
    });
  }

  /** The rows of these files, with their edits made. */
  private survivors(places: readonly number[], rows: number): LogicalPlan {
    const old = scanWithRowIds(snapshotOver(this.table, this.files), places);
    const edits = this.staging.scan();
    const [file, row, deletes, ...values] = edits.columns;
    const joined: LogicalPlan = {
      kind: 'join',
      type: 'left',
      left: old.scan,
      right: this.staging.rows <= FEW_ROWS ? { kind: 'hint', input: edits, hint: 'broadcast' } : edits,
      condition: and([compare('=', ref(old.file), ref(file)), compare('=', ref(old.row), ref(row))]),
    };
    const isUntouched = isNull(ref(deletes));
    const items = old.columns.map((column, place) => {
      const value = values[this.statement.assigned.indexOf(place)];
      const expr = value ? ifElse(isUntouched, ref(column), ref(value)) : ref(column);
      return { column: newColumn(column.name, column.type), expr };
    });
    const kept = filter(joined, [or([isUntouched, not(ref(deletes))])]);
    if (rows > FEW_ROWS) return project(kept, items);
    const input: LogicalPlan = { kind: 'repartition', input: kept, method: 'coalesce', keys: [], count: 1 };
    const keys = [old.file, old.row].map((column) => ({ expr: ref(column), descending: false, nullsFirst: false }));
    return project({ kind: 'sort', input, keys, global: false }, items);
  }

  private newRows(): LogicalPlan {
    const edits = this.staging.scan();
    const rows = filter(edits, [isNull(ref(edits.columns[0]))]);
    return sliceColumns(rows, LEADING_COLUMNS, LEADING_COLUMNS + this.table.columns.length);
  }

  private async store(plan: () => LogicalPlan, rows: number, position?: number): Promise<Parts> {
    const { table, context, signal } = this;
    if (rows === 0) return NO_PARTS;
    let parts: Parts;
    if (rows <= MOST_HELD_AGAIN && mayHold(rows, context)) {
      parts = await storeRows(await collectRows(plan(), context, signal), table, context, signal, position);
    } else parts = { files: await writeFiles(table, plan(), writerFor(context, signal), position), batches: [] };
    const stored = parts.batches.reduce((sum, batch) => sum + batch.rows.length, countRows(parts.files));
    if (stored !== rows)
      throw new SqlError('XX000', `${stored} rows of table "${table.name}" were written, not ${rows}`);
    return parts;
  }
}

export function editRows(statement: EditRows, context: StatementContext, run?: Runner): Action {
  const { command, plan, assigned } = statement;
  const table = tableToRewrite(statement.table, ACTIONS[command], context);
  const firstReturned = LEADING_COLUMNS + assigned.length;
  const returned = outputOf(plan).slice(firstReturned);
  return {
    columns: returned.length > 0 ? returned : undefined,
    async *run(signal) {
      context.block.checkWritable(command);
      if (statement.deletesAll && !run) {
        const rows = rowCountOf(table);
        changeRows(table, { operation: command, removed: partsOf(table), rows }, context);
        return `${command} ${rows}`;
      }
      const staging = new Staging(table, plan, writerFor(context, signal, run));
      try {
        await staging.add(plan);
        if (staging.rows === 0) return `${command} 0`;
        await new Rewrite(statement, table, staging, context, signal).apply();
        await flushIfDue(table, context, signal);
        if (returned.length > 0) yield* runPlan(sliceColumns(staging.scan(), firstReturned), context, signal);
        return `${command} ${staging.rows}`;
      } finally {
        staging.close();
      }
    },
  };
}
