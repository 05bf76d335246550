// Aggregates that keep the values of chosen rows.
import { invalidArgument } from '../../types/errors.js';
import { compareValues, type Present, type Value } from '../../types/value.js';
import { listType } from './aggregates.js';
import { type AggregateOverload, define, family, firstArgumentType } from '../define.js';
import type { AggregateFunction, Fold } from '../definition.js';
import { folded, over } from './define.js';

const MAX_LEADERS = 100_000;
const KEEPS_NULLS = { keepsNulls: true } as const;

/** `sign` is 1 where the largest key wins, and -1 where the smallest does. */
class Leader implements Fold {
  private value: Value = null;
  private key: Value = null;

  constructor(private readonly sign: number) {}

  add(value: Value, key: Value): void {
    if (key === null || (this.key !== null && this.sign * compareValues(key, this.key) <= 0)) return;
    this.value = value;
    this.key = key;
  }

  result(): Value {
    return this.value;
  }
}

class Leaders implements Fold {
  private rows: { value: Value; key: Present }[] = [];
  private wanted = 0;

  constructor(private readonly sign: number) {}

  add(value: Value, key: Value, wanted: number | null): void {
    if (wanted === null || wanted < 1 || wanted > MAX_LEADERS)
      throw invalidArgument(`the number of values to keep must be between 1 and ${MAX_LEADERS}`);
    this.wanted = wanted;
    if (key !== null && this.rows.push({ value, key }) > 2 * wanted) this.rows = this.best();
  }

  result(): Value {
    return this.rows.length > 0 ? this.best().map(({ value }) => value) : null;
  }

  private best() {
    return this.rows.toSorted((a, b) => this.sign * compareValues(b.key, a.key)).slice(0, this.wanted);
  }
}

class End implements Fold {
  private value: Value | undefined;

  constructor(private readonly which: 'first' | 'last') {}

  add(value: Value, ignoresNulls?: boolean | null): void {
    if (value === null && ignoresNulls) return;
    if (this.value === undefined || this.which === 'last') this.value = value;
  }

  result(): Value {
    return this.value ?? null;
  }
}

const leaders = (sign: number): AggregateOverload[] => [
  folded(['any', 'any'], firstArgumentType, () => new Leader(sign), KEEPS_NULLS),
  folded(['any', 'any', 'int4'], listType, () => new Leaders(sign), KEEPS_NULLS),
];

const atEnd = (which: 'first' | 'last', ...flag: 'boolean'[]): AggregateOverload =>
  folded(['any', ...flag], firstArgumentType, () => new End(which), KEEPS_NULLS);

const SCORES = "('a', 2), ('b', 9), ('c', 5)";

// prettier-ignore
export const PICKS = family<AggregateFunction>(
  "Spark's aggregates that pick rows",
  define('max_by', 'The x of the row with the largest y. With a count, an array of that many, largest first.',
    { [over('max_by(x, y)', SCORES)]: 'b', [over('max_by(x, y, 2)', SCORES)]: '{b,c}' }, ...leaders(1)),
  define('min_by', 'The same for the smallest y.', { [over('min_by(x, y)', SCORES)]: 'a' }, ...leaders(-1)),
  define('first', 'The value of the first row, or with `true` the first that is not NULL. Only an ORDER BY in the call fixes which row that is.',
    { [over('first(x ORDER BY x DESC)')]: '6', [over('first(x, true)', '(NULL), (7)')]: '7' }, atEnd('first'), atEnd('first', 'boolean')),
  define('last', 'The same for the last row.', { [over('last(x ORDER BY x)', '(NULL), (7)')]: null }, atEnd('last'), atEnd('last', 'boolean')),
  define('any_value', "Spark's form, which with `false` may also give a NULL.", { [over('any_value(x, true)', '(NULL), (7)')]: '7' },
    atEnd('first', 'boolean')),
);
