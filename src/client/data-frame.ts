import { col, Column, type ColumnLike, columnOf, type Scope } from './column.js';
import { Dataset } from './dataset.js';
import { expr, rand } from './functions.js';
import { GroupedData } from './grouped-data.js';
import { checkJoin, type JoinCondition, joined, type JoinType } from './join.js';
import { type Clause, nested, openFor, render, scopeOf, type Select, selectFrom } from './select.js';
import { bareWord, hintName, quoteName, quotePath, wholeNumber } from './sql-text.js';
import type { Row } from './values.js';
import { DataFrameWriter } from './writer.js';

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** The names that a written one stands for: itself, or else those that differ from it in case. */
const matches = (names: readonly string[], written: string): string[] =>
  names.includes(written) ? [written] : names.filter((name) => sameName(name, written));

/** A query that has not run. Each method makes a new one, and only an action asks the server. */
export class DataFrame<Shape = Row> extends Dataset<Shape> {
  /** A column of this DataFrame, told from another's of the same name in a join. */
  col(name: string): Column {
    const { sql } = col(name);
    return new Column((scope) => {
      const alias = scope(this);
      return alias === undefined ? sql(scope) : `${quoteName(alias)}.${sql(scope)}`;
    });
  }

  /** Tells the compiler what the rows are. Nothing is checked. */
  as<Other>(): DataFrame<Other> {
    return this as unknown as DataFrame<Other>;
  }

  alias(name: string): DataFrame<Shape> {
    return this.derive((select) => nested(select, name));
  }

  select(...columns: ColumnLike[]): DataFrame {
    const items = columns.map(columnOf);
    if (items.length === 0) throw new TypeError('select needs a column');
    return this.adding('items', (scope) => ({ items: items.map((item) => item.asItem(scope)).join(', ') }));
  }

  selectExpr(...items: string[]): DataFrame {
    return this.select(...items.map((item) => new Column(() => `${item}\n`)));
  }

  /** A string is SQL. */
  where(condition: Column | string): DataFrame<Shape> {
    const { sql } = condition instanceof Column ? condition : expr(condition);
    return this.derive((select) => {
      const open = openFor('groupBy', select);
      return { ...open, where: [open.where, sql(scopeOf(open))].filter(Boolean).join(' AND ') };
    });
  }

  filter(condition: Column | string): DataFrame<Shape> {
    return this.where(condition);
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(name: string, column: Column): DataFrame {
    return this.reshaping((names, scope) => {
      const item = column.alias(name).asItem(scope);
      const replaced = matches(names, name);
      return replaced.length === 0
        ? ['*', item]
        : names.map((each) => (replaced.includes(each) ? item : quoteName(each)));
    });
  }

  withColumnRenamed(name: string, newName: string): DataFrame {
    return this.reshaping((names) =>
      names.map((each) => quoteName(each) + (matches(names, name).includes(each) ? ` AS ${quoteName(newName)}` : '')),
    );
  }

  drop(...dropped: string[]): DataFrame {
    return this.reshaping((names) =>
      names.filter((each) => !dropped.some((name) => matches(names, name).includes(each))).map(quoteName),
    );
  }

  /** Renames all of the columns. */
  toDF(...names: string[]): DataFrame {
    return this.derive((select) => {
      const inner = nested(select);
      return { ...inner, from: `${inner.from} (${names.map(quoteName).join(', ')})` };
    });
  }

  groupBy(...keys: ColumnLike[]): GroupedData {
    return new GroupedData(keys.map(columnOf), (clauses) => this.adding('groupBy', clauses));
  }

  agg(...aggregates: Parameters<GroupedData['agg']>): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  /** `on` is a condition, or the names of the columns that must be equal. */
  join(other: DataFrame<unknown>, on?: JoinCondition, how: JoinType = on ? 'inner' : 'cross'): DataFrame {
    checkJoin(on, how);
    return this.withOther(other, (first, second) => joined(first, second, on, how));
  }

  crossJoin(other: DataFrame<unknown>): DataFrame {
    return this.join(other);
  }

  /** How this side of the next join should be joined. */
  hint(strategy: 'broadcast' | 'merge' | 'shuffle_hash' | 'shuffle_replicate_nl'): DataFrame<Shape> {
    const joinHint = bareWord(strategy, 'a hint');
    return this.derive((select) => ({ ...select, joinHint }));
  }

  /** By position, and with duplicates, as in Spark. */
  union(other: DataFrame<unknown>): DataFrame<Shape> {
    return this.setOperation('UNION ALL', other);
  }

  unionByName(other: DataFrame<unknown>): DataFrame<Shape> {
    return this.union(
      other.reshaping(async (theirs) => {
        const names = await this.columns();
        const extra = theirs.find((each) => matches(names, each).length === 0);
        if (extra !== undefined) throw new Error(`unionByName: only one side has the column "${extra}"`);
        return names.map(quoteName);
      }),
    );
  }

  intersect(other: DataFrame<unknown>): DataFrame<Shape> {
    return this.setOperation('INTERSECT', other);
  }

  except(other: DataFrame<unknown>): DataFrame<Shape> {
    return this.setOperation('EXCEPT', other);
  }

  distinct(): DataFrame<Shape> {
    return this.adding('isDistinct', () => ({ isDistinct: true }));
  }

  /** Keeps one row, no matter which, for each value of these columns. */
  dropDuplicates(...keys: string[]): DataFrame<Shape> {
    if (keys.length === 0) return this.distinct();
    return this.derive((select) =>
      nested({ ...nested(select), items: `DISTINCT ON (${keys.map(quotePath).join(', ')}) *` }),
    );
  }

  /** Keeps each row with this chance. */
  sample(fraction: number, seed?: number): DataFrame<Shape> {
    if (!(fraction >= 0 && fraction <= 1)) throw new RangeError(`the fraction must be from 0 to 1, not ${fraction}`);
    return this.where(rand(seed).lt(fraction));
  }

  orderBy(...keys: ColumnLike[]): DataFrame<Shape> {
    const columns = keys.map(columnOf);
    return this.adding('orderBy', (scope) => ({ orderBy: columns.map((key) => key.asSortKey(scope)).join(', ') }));
  }

  sort(...keys: ColumnLike[]): DataFrame<Shape> {
    return this.orderBy(...keys);
  }

  limit(count: number): DataFrame<Shape> {
    const limit = wholeNumber(count, 'the limit');
    return this.adding('limit', () => ({ limit }));
  }

  offset(count: number): DataFrame<Shape> {
    const offset = wholeNumber(count, 'the offset');
    return this.adding('offset', () => ({ offset }));
  }

  /** Into so many partitions, by the hash of these columns, or both. */
  repartition(countOrKey: number | string, ...keys: string[]): DataFrame<Shape> {
    const first =
      typeof countOrKey === 'string' ? hintName(countOrKey) : wholeNumber(countOrKey, 'the number of partitions');
    const hint = `REPARTITION(${[first, ...keys.map(hintName)].join(', ')})`;
    return this.derive((select) => ({ ...nested(select), hint }));
  }

  /** Into at most so many partitions, without a shuffle. */
  coalesce(count: number): DataFrame<Shape> {
    const hint = `COALESCE(${wholeNumber(count, 'the number of partitions')})`;
    return this.derive((select) => ({ ...nested(select), hint }));
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this);
  }

  private derive<Next>(step: (select: Select) => Promise<Select> | Select): DataFrame<Next> {
    return new DataFrame(this.session, async () => step(await this.resolve()));
  }

  private adding<Next>(clause: Clause, clauses: (scope: Scope) => Partial<Select>): DataFrame<Next> {
    return this.derive((select) => {
      const open = openFor(clause, select);
      return { ...open, ...clauses(scopeOf(open)) };
    });
  }

  /** For the steps that must know the names of the columns. */
  private reshaping(itemsOf: (names: string[], scope: Scope) => Promise<string[]> | string[]): DataFrame {
    return this.derive(async (select) => {
      const open = openFor('items', select);
      const names = (await this.session.columnsOf(open)).map(({ name }) => name);
      const items = await itemsOf(names, scopeOf(open));
      if (items.length === 0) throw new Error('no column is left');
      return { ...open, items: items.join(', ') };
    });
  }

  private withOther<Next>(
    other: DataFrame<unknown>,
    combine: (left: Select, right: Select) => Select,
  ): DataFrame<Next> {
    if (other.session !== this.session) throw new Error('the two DataFrames belong to different sessions');
    return this.derive(async (select) => combine(select, await other.resolve()));
  }

  private setOperation(operator: string, other: DataFrame<unknown>): DataFrame<Shape> {
    return this.withOther(other, (left, right) => selectFrom(`((${render(left)}) ${operator} (${render(right)}))`));
  }
}

export const broadcast = <Shape>(frame: DataFrame<Shape>): DataFrame<Shape> => frame.hint('broadcast');
