import { col, Column, type Scope } from './column.js';
import type { DataFrame } from './data-frame.js';
import { call, count } from './functions.js';
import type { Select } from './select.js';

export class GroupedData {
  /** @internal */
  constructor(
    private readonly keys: readonly Column[],
    private readonly finish: (clauses: (scope: Scope) => Partial<Select>) => DataFrame,
  ) {}

  /** The keys, and then the aggregates. `{ price: 'max' }` gives a column named `max(price)`. */
  agg(...aggregates: (Column | Readonly<Record<string, string>>)[]): DataFrame {
    const columns = aggregates.flatMap((each) =>
      each instanceof Column
        ? [each]
        : Object.entries(each).map(([name, fn]) => call(fn, col(name)).alias(`${fn}(${name})`)),
    );
    const { keys } = this;
    return this.finish((scope) => ({
      items: [...keys, ...columns].map((column) => column.asItem(scope)).join(', '),
      groupBy: keys.length === 0 ? '()' : keys.map((_, i) => i + 1).join(', '),
    }));
  }

  count(): DataFrame {
    return this.agg(count().alias('count'));
  }

  sum(...names: string[]): DataFrame {
    return this.each('sum', names);
  }

  avg(...names: string[]): DataFrame {
    return this.each('avg', names);
  }

  min(...names: string[]): DataFrame {
    return this.each('min', names);
  }

  max(...names: string[]): DataFrame {
    return this.each('max', names);
  }

  private each(fn: string, names: readonly string[]): DataFrame {
    return this.agg(...names.map((name) => ({ [name]: fn })));
  }
}
