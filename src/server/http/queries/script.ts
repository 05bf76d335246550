import { SqlError } from '../../../catalog/errors.js';
import { Pacer } from '../../flow.js';
import { sliceChunk } from '../../session/portals/chunk-parts.js';
import type { Execution, Parameters, Session } from '../../session/session.js';
import type { RowSink } from '../results/response.js';

export interface Script {
  readonly sql: string;
  readonly params?: Required<Parameters>;
  readonly maxRows?: number;
}

export interface ScriptListener extends RowSink {
  /** Each statement, before it runs. */
  follow?(execution: Execution): void;
}

export interface ScriptEnd {
  readonly tag: string;
  /** There were more rows than `maxRows`. */
  readonly isTruncated: boolean;
}

async function readRows(execution: Execution, maxRows: number, add: RowSink['add']): Promise<ScriptEnd> {
  try {
    for (let rows = 0; ;) {
      // One more shows that there are more.
      const chunk = await execution.next(maxRows - rows + 1);
      if (!chunk) return { tag: execution.tag(), isTruncated: false };
      const taken = Math.min(chunk.rows, maxRows - rows);
      if (taken > 0) await add(sliceChunk(chunk, 0, taken));
      rows += taken;
      if (taken < chunk.rows) return { tag: execution.tag(rows), isTruncated: true };
    }
  } catch (error) {
    throw await execution.fail(error);
  } finally {
    await execution.close();
  }
}

/** Runs every statement, and gives the rows of the last to `listener`. */
export async function runScript(
  session: Session,
  { sql, params, maxRows = Infinity }: Script,
  listener: ScriptListener,
  signal: AbortSignal,
): Promise<ScriptEnd> {
  const statements = await session.parse(sql);
  if (statements.length === 0) throw new SqlError('42601', '"sql" holds no statement');
  if (params && statements.length > 1) throw new SqlError('42601', '"params" go with one statement only');
  const pacer = new Pacer();
  const start = async (index: number): Promise<Execution> => {
    await pacer.giveWay();
    signal.throwIfAborted();
    const execution = await session.execute(statements[index], params);
    listener.follow?.(execution);
    // A cancel that came just now found nothing running.
    if (signal.aborted) execution.abort(signal.reason as SqlError);
    return execution;
  };
  const last = statements.length - 1;
  for (let index = 0; index < last; index++) await readRows(await start(index), Infinity, () => pacer.giveWay());
  const execution = await start(last);
  listener.begin(execution.columns ?? [], execution.environment);
  return readRows(execution, maxRows, (chunk) => listener.add(chunk).then(() => pacer.giveWay()));
}
