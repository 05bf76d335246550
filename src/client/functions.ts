// Spark's commonest functions. `call` and `expr` reach all the others.
import { Column, type ColumnLike, columnOf, combine, type Operand } from './column.js';
import { bareWord } from './sql-text.js';

export { col, lit } from './column.js';

/** SQL of your own. Never build it from text that you do not trust: give values through `lit`. */
export const expr = (sql: string): Column => new Column(() => `(${sql}\n)`);

/** Any function of the server's, or a registered one. A string among the arguments is a value. */
export function call(name: string, ...args: Operand[]): Column {
  const word = bareWord(name, 'a function');
  return combine(args, (texts) => `${word}(${texts.join(', ')})`);
}

type OfColumn = (column: ColumnLike) => Column;
const ofColumn =
  (name: string): OfColumn =>
  (column) =>
    call(name, columnOf(column));

export const count = (column: ColumnLike = '*'): Column => call('count', columnOf(column));
export const countDistinct = (...columns: ColumnLike[]): Column =>
  combine(columns.map(columnOf), (texts) => `count(DISTINCT ${texts.join(', ')})`);
export const sum: OfColumn = ofColumn('sum');
export const avg: OfColumn = ofColumn('avg');
export const min: OfColumn = ofColumn('min');
export const max: OfColumn = ofColumn('max');
export const first: OfColumn = ofColumn('first');
export const stddev: OfColumn = ofColumn('stddev');
export const collectList: OfColumn = ofColumn('collect_list');
export const collectSet: OfColumn = ofColumn('collect_set');

export const abs: OfColumn = ofColumn('abs');
export const lower: OfColumn = ofColumn('lower');
export const upper: OfColumn = ofColumn('upper');
export const trim: OfColumn = ofColumn('trim');
export const length: OfColumn = ofColumn('length');
export const explode: OfColumn = ofColumn('explode');
export const asc: OfColumn = (column) => columnOf(column).asc();
export const desc: OfColumn = (column) => columnOf(column).desc();

export const round = (column: ColumnLike, digits = 0): Column => call('round', columnOf(column), digits);
/** By a regular expression. */
export const split = (column: ColumnLike, pattern: string): Column => call('split', columnOf(column), pattern);
export const regexpExtract = (column: ColumnLike, pattern: string, group = 1): Column =>
  call('regexp_extract', columnOf(column), pattern, group);
export const coalesce = (...columns: ColumnLike[]): Column => call('coalesce', ...columns.map(columnOf));
export const rand = (seed?: number): Column => (seed === undefined ? call('rand') : call('rand', seed));

export const rowNumber = (): Column => call('row_number');
export const rank = (): Column => call('rank');
export const denseRank = (): Column => call('dense_rank');
export const lag = (column: ColumnLike, offset = 1): Column => call('lag', columnOf(column), offset);
export const lead = (column: ColumnLike, offset = 1): Column => call('lead', columnOf(column), offset);

const caseOf = (operands: readonly Operand[]): Column =>
  combine(operands, (texts) => {
    const keywordAt = (i: number): string => (i % 2 === 1 ? 'THEN' : i === texts.length - 1 ? 'ELSE' : 'WHEN');
    return `CASE ${texts.map((text, i) => `${keywordAt(i)} ${text}`).join(' ')} END`;
  });

/** NULL where no condition holds, until `otherwise` says more. */
export class Case extends Column {
  /** @internal */
  constructor(private readonly arms: readonly Operand[]) {
    super(caseOf(arms).sql);
  }

  when(condition: Column, value: Operand): Case {
    return new Case([...this.arms, condition, value]);
  }

  otherwise(value: Operand): Column {
    return caseOf([...this.arms, value]);
  }
}

export const when = (condition: Column, value: Operand): Case => new Case([condition, value]);
