// Binds a statement beside the driver's thread, which answers the binder's questions about the catalog.
import type { Dialect } from '../../../catalog/dialect.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { portable } from '../../../exec/driver/travelling.js';
import { runAside } from '../../../exec/threads/aside.js';
import { bindStatement } from '../../../planner/binder/bind.js';
import { checkDialect } from '../../../planner/binder/spark/session-dialect.js';
import type { BoundStatement, CatalogView, Parameters } from '../../../planner/binder/statement.js';
import { lastId, skipIdsTo } from '../../../planner/logical/ids.js';
import type { ParsedStatement } from '../../../planner/parser/parse.js';
import type { StatementContext } from '../statements/action.js';
import { ownText, parseAgain } from './parse-aside.js';

export interface Bound {
  readonly statement: BoundStatement;
  readonly notices: readonly string[];
}

interface Question {
  readonly method: keyof CatalogView;
  readonly args: readonly unknown[];
  /** It is asked again only so that the catalog can take note. */
  readonly isRepeat: boolean;
}

function askingCatalog(ask: (question: Question) => unknown): CatalogView {
  const answers = new Map<string, unknown>();
  const asking =
    (method: keyof CatalogView) =>
    (...args: unknown[]): never => {
      const key = JSON.stringify([method, args], (_, value) => (typeof value === 'bigint' ? `${value}n` : value));
      const isRepeat = answers.has(key);
      const answer = ask({ method, args, isRepeat });
      if (!isRepeat) answers.set(key, answer);
      return answers.get(key) as never;
    };
  return new Proxy({} as CatalogView, { get: (_, method) => asking(method as keyof CatalogView) });
}

/** A copied Buffer arrives as a plain Uint8Array. */
const withBuffers = ({ oids, values }: Parameters): Parameters => ({
  oids,
  values: values?.map((value) => (value === null || typeof value === 'string' ? value : Buffer.from(value))),
});

export async function bindByAsking(
  text: string,
  opening: Dialect,
  parameters: Parameters | undefined,
  environment: Environment,
  ask: (question: Question) => unknown,
): Promise<Bound & { lastId: number }> {
  const notices: string[] = [];
  const statement = bindStatement(await parseAgain(text, opening), {
    catalog: askingCatalog(ask),
    environment,
    parameters: parameters && withBuffers(parameters),
    notify: (message) => notices.push(message),
  });
  return { statement, notices, lastId: lastId() };
}

export async function bindAside(
  parsed: ParsedStatement,
  parameters: Parameters | undefined,
  { catalog, environment }: StatementContext,
  signal: AbortSignal,
): Promise<Bound> {
  const answer = async ({ method, args, isRepeat }: Question): Promise<unknown> => {
    const result = await catalog.loads.settle(() => (catalog[method] as (...args: unknown[]) => unknown)(...args));
    if (isRepeat) return undefined;
    // A function cannot be copied, so a cached view is read without its cache.
    return result instanceof Object && 'throughCache' in result ? { ...result, throughCache: undefined } : result;
  };
  checkDialect(parsed, environment);
  const args = [ownText(parsed), parsed.opening, parameters, portable(environment)];
  const bound = await runAside<Bound & { lastId: number }>(new URL(import.meta.url), bindByAsking.name, args, {
    signal,
    answer,
  });
  skipIdsTo(bound.lastId);
  return bound;
}
