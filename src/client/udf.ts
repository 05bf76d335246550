import { type Column, type ColumnLike, columnOf } from './column.js';
import { call } from './functions.js';
import type { Session } from './session.js';
import { bareWord, quoteName, typeText } from './sql-text.js';

export interface UdfSignature {
  /** SQL types. */
  readonly args: readonly string[];
  /** An SQL type; or for a function that gives rows, a type for each column's name. */
  readonly returns: string | Readonly<Record<string, string>>;
}

function dollarQuoted(text: string): string {
  let tag = '$body';
  while (text.includes(tag)) tag += '_';
  return `${tag}$${text}${tag}$`;
}

export class UdfRegistry {
  /** @internal */
  constructor(private readonly session: Session) {}

  /**
   * Makes a function of this session. Its source text is sent, and runs on the executors, so it cannot use anything
   * from around it.
   */
  async register(
    name: string,
    body: (...args: never[]) => unknown,
    { args, returns }: UdfSignature,
  ): Promise<(...columns: ColumnLike[]) => Column> {
    const names = args.map((_, i) => `argument${i + 1}`);
    const parameters = args.map((type, i) => `${names[i]} ${typeText(type)}`).join(', ');
    const result =
      typeof returns === 'string'
        ? typeText(returns)
        : `TABLE (${Object.entries(returns)
            .map(([column, type]) => `${quoteName(column)} ${typeText(type)}`)
            .join(', ')})`;
    const source = dollarQuoted(`return (${body})(${names.join(', ')});`);
    await this.session.execute(
      `CREATE OR REPLACE TEMPORARY FUNCTION ${bareWord(name, 'a function')}(${parameters}) RETURNS ${result} LANGUAGE javascript AS ${source}`,
    );
    return (...columns) => call(name, ...columns.map(columnOf));
  }
}
