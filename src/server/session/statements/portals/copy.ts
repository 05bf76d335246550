import { constants, open } from 'node:fs/promises';
import { SqlError, unsupported } from '../../../../catalog/errors.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { LogicalPlan } from '../../../../planner/logical/plan.js';
import { outputOf, transformUp } from '../../../../planner/logical/tree.js';
import { readCopyRows } from '../../copy/rows.js';
import { collectRows, type Performer, runPlan, type StatementContext, type StatementOf } from '../action.js';
import { insertRows } from '../modify/insert-rows.js';
import { managedTable } from '../modify/target.js';

type Shaper = (rows: Value[][]) => Promise<Value[][]> | Value[][];

/** Rows that need only constants beside them are spared the planning of a query for each batch. */
function shaperOf(shaping: LogicalPlan, context: StatementContext, signal: AbortSignal): Shaper {
  if (
    shaping.kind === 'project' &&
    shaping.items.every(({ expr }) => expr.kind === 'column' || expr.kind === 'literal')
  ) {
    const inputs = outputOf(shaping.input);
    const places = shaping.items.map(({ expr }) =>
      inputs.findIndex(({ id }) => expr.kind === 'column' && expr.id === id),
    );
    if (places.length === inputs.length && places.every((place, i) => place === i)) return (rows) => rows;
    return (rows) =>
      rows.map((row) => shaping.items.map(({ expr }, i) => (expr.kind === 'literal' ? expr.value : row[places[i]])));
  }
  return (rows) => {
    const plan = transformUp<LogicalPlan>(shaping, (node) => (node.kind === 'values' ? { ...node, rows } : node));
    return collectRows(plan, context, signal);
  };
}

const OPEN_ERRORS: Partial<Record<string, [state: string, cause: string]>> = {
  ENOENT: ['58P01', 'No such file or directory'],
  EACCES: ['42501', 'Permission denied'],
};

async function* readFile(path: string): AsyncGenerator<Buffer> {
  if (/^[a-z][a-z0-9]*:\/\//i.test(path)) {
    throw unsupported('COPY FROM a URL', { hint: 'INSERT from a function such as read_csv.' });
  }
  // Opening a pipe must not wait for its writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(({ code }: NodeJS.ErrnoException) => {
    const [state, cause] = OPEN_ERRORS[code ?? ''] ?? ['58030', code];
    const hint = "COPY FROM reads a file of the server's. For one of the client's, use psql's \\copy.";
    throw new SqlError(state, `could not open file "${path}" for reading: ${cause}`, { hint });
  });
  try {
    if (!(await file.stat()).isFile()) throw new SqlError('42809', `"${path}" is not a regular file`);
    yield* file.createReadStream({ autoClose: false });
  } finally {
    await file.close();
  }
}

export const copyIn: Performer<StatementOf<'copyIn'>> = {
  authorize({ table, path }, guard) {
    if (path !== undefined) guard.requireFiles('read');
    guard.require('INSERT', table);
  },

  action(statement, context) {
    const { path, columns, options, shaping } = statement;
    const table = managedTable(statement.table, 'COPY into', context);
    return {
      copy: path === undefined ? { direction: 'in', columns, options } : undefined,
      // eslint-disable-next-line require-yield -- it gives no rows
      async *run(signal, input) {
        context.block.checkWritable('COPY FROM');
        const shape = shaperOf(shaping, context, signal);
        async function* batches(): AsyncGenerator<Value[][]> {
          const bytes = path === undefined ? (input?.(signal) ?? []) : readFile(path);
          for await (const rows of readCopyRows(bytes, statement, context, signal)) yield await shape(rows);
        }
        return `COPY ${await insertRows(table, batches(), context, signal)}`;
      },
    };
  },
};

export const copyOut: Performer<StatementOf<'copyOut'>> = {
  authorize() {},
  action: ({ plan, options }, context) => ({
    copy: { direction: 'out', columns: outputOf(plan), options },
    async *run(signal) {
      let rows = 0;
      for await (const chunk of runPlan(plan, context, signal)) {
        rows += chunk.rows;
        yield chunk;
      }
      return `COPY ${rows}`;
    },
  }),
};
