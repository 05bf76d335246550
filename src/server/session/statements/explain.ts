import { type Action, listing, queryContext, type StatementContext, type StatementOf, textColumns } from './action.js';
import { planOfWrite, write } from './write.js';

async function planLines(
  { analyze, plan, statement }: StatementOf<'explain'>,
  context: StatementContext,
  signal: AbortSignal,
): Promise<string[]> {
  const { engine } = context.services;
  const writes = statement.kind === 'insert' || statement.kind === 'createTable';
  if (!writes || !analyze) {
    const shown = writes ? planOfWrite(statement, plan, context) : plan;
    return engine.explain(shown, queryContext(context, signal), { analyze });
  }
  // There is no plan when IF NOT EXISTS finds the table.
  let lines: string[] = [];
  const action = write(statement, context, async (written, query, onChunk) => {
    lines = await engine.explain(written, query, { analyze, onChunk });
  });
  await action.run(signal).next();
  return lines;
}

export const explain = (statement: StatementOf<'explain'>, context: StatementContext): Action =>
  listing(
    textColumns('QUERY PLAN'),
    context,
    async (signal) => (await planLines(statement, context, signal)).map((line) => [line]),
    'EXPLAIN',
  );
