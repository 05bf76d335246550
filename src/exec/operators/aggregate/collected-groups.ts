import { getHeapStatistics } from 'node:v8';
import { SqlError } from '../../../catalog/errors.js';
import type { Body } from '../../../catalog/functions/definition.js';
import { sortedValues } from '../../../catalog/functions/summaries/sorting.js';
import { compareValues, type Present, type Value } from '../../../catalog/types/value.js';
import type { Expr } from '../../../planner/logical/expr.js';

/** What an aggregate keeps for each of the groups at hand. */
export interface Groups {
  add(group: number, columns: readonly Value[][], row: number): void;
  /** Undefined for a group that was given no row. */
  resultOf(group: number): Value | undefined;
  clear(): void;
}

interface OrderKey {
  readonly position: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Collection {
  readonly name: string;
  /** The arguments, then any further order keys. */
  readonly inputs: readonly Expr[];
  readonly argCount: number;
  readonly order: readonly OrderKey[];
  readonly distinct: boolean;
}

/** Sorting and the result take copies of the values, so the values themselves get only a share. */
const SLOT_SHARE = 0.5;
const HEAP_SHARE = 0.125;
/** Also keeps a Set below its limit of 2^24 entries, since the budget is under 2^30 bytes. */
const SET_ENTRY_BYTES = 64;

/** The bytes that one operator's collected values may take on the JavaScript heap, where nothing spills. */
export class HeapBudget {
  used = 0;
  private readonly limit: number;

  constructor(slotBytes: number) {
    this.limit = Math.min(slotBytes * SLOT_SHARE, getHeapStatistics().heap_size_limit * HEAP_SHARE);
  }

  take(bytes: number, aggregate: string): void {
    if ((this.used += bytes) <= this.limit) return;
    throw new SqlError('53200', `out of memory: a group has too many values for ${aggregate}`, {
      detail: `The values of a group are held in memory, and may take ${Math.round(this.limit / 2 ** 20)} MB.`,
      hint: 'Make the groups smaller, or raise --executor-memory. percentile_approx takes groups of any size.',
    });
  }
}

/** An estimate, with the value's place in an array. */
function heapBytes(value: Value): number {
  if (typeof value === 'string') return 32 + value.length;
  if (typeof value === 'bigint') return 32;
  if (typeof value !== 'object' || value === null) return 8;
  if (Array.isArray(value)) return value.reduce((sum: number, item: Value) => sum + heapBytes(item), 56);
  return value instanceof Uint8Array ? 200 + value.length : 96;
}

function compareBy({ descending, nullsFirst }: OrderKey, a: Value, b: Value): number {
  if (a === null || b === null) return (Number(b === null) - Number(a === null)) * (nullsFirst ? 1 : -1);
  return descending ? compareValues(b, a) : compareValues(a, b);
}

const ascending = (position: number): OrderKey => ({ position, descending: false, nullsFirst: false });

/** Sorts values that are their own key. */
function sortAlone(values: readonly Value[], { descending, nullsFirst }: OrderKey): Value[] {
  const present = values.includes(null) ? values.filter((value) => value !== null) : (values as readonly Present[]);
  const sorted: Value[] = sortedValues(present);
  if (descending) sorted.reverse();
  if (present.length === values.length) return sorted;
  const nulls = Array<Value>(values.length - present.length).fill(null);
  return nullsFirst ? nulls.concat(sorted) : sorted.concat(nulls);
}

interface Group {
  /** An array for each input, which stays empty for a constant. */
  readonly columns: Value[][];
  readonly seen?: Set<Value>;
}

/** Holds all of each group's values, and hands them to the body with DISTINCT and ORDER BY applied. */
export class CollectedGroups implements Groups {
  private groups: (Group | undefined)[] = [];
  /** The positions of the inputs that are kept for each row. */
  private readonly varying: readonly number[];
  /** DISTINCT sorts by the arguments, after any ORDER BY. */
  private readonly keys: readonly OrderKey[];
  private bytes = 0;

  constructor(
    private readonly collection: Collection,
    private readonly body: Body,
    private readonly budget: HeapBudget,
  ) {
    const { inputs, order, distinct } = collection;
    this.varying = [...inputs.keys()].filter((i) => i === 0 || inputs[i].kind !== 'literal');
    const keys = distinct ? [...order, ...this.varying.map(ascending)] : order;
    this.keys = keys.filter(({ position }) => this.varying.includes(position));
  }

  add(number: number, columns: readonly Value[][], row: number): void {
    const group = (this.groups[number] ??= this.newGroup());
    let bytes = 0;
    // Dropping plain repeats at once lets DISTINCT take any number of rows that have few values.
    if (group.seen && typeof columns[0][row] !== 'object') {
      if (group.seen.has(columns[0][row])) return;
      group.seen.add(columns[0][row]);
      bytes += SET_ENTRY_BYTES;
    }
    for (const i of this.varying) {
      group.columns[i].push(columns[i][row]);
      bytes += heapBytes(columns[i][row]);
    }
    this.bytes += bytes;
    this.budget.take(bytes, this.collection.name);
  }

  resultOf(number: number): Value | undefined {
    const group = this.groups[number];
    if (!group) return undefined;
    const { inputs, argCount } = this.collection;
    const columns = this.arranged(group.columns);
    const args = inputs
      .slice(0, argCount)
      .map((input, i) =>
        i > 0 && input.kind === 'literal' ? Array<Value>(columns[0].length).fill(input.value) : columns[i],
      );
    return this.body(...args);
  }

  clear(): void {
    this.groups = [];
    this.budget.used -= this.bytes;
    this.bytes = 0;
  }

  private newGroup(): Group {
    const { inputs, distinct } = this.collection;
    return { columns: inputs.map(() => []), seen: distinct && this.varying.length === 1 ? new Set() : undefined };
  }

  private arranged(columns: Value[][]): Value[][] {
    const { keys, varying, collection } = this;
    if (keys.length === 0) return columns;
    if (varying.length === 1) {
      const sorted = sortAlone(columns[0], keys[0]);
      const differs = (value: Value, i: number) => i === 0 || compareBy(keys[0], sorted[i - 1], value) !== 0;
      return [collection.distinct ? sorted.filter(differs) : sorted];
    }
    const compareRows = (i: number, j: number): number => {
      for (const key of keys) {
        const order = compareBy(key, columns[key.position][i], columns[key.position][j]);
        if (order !== 0) return order;
      }
      return 0;
    };
    const sorted = [...columns[0].keys()].sort(compareRows);
    const rows = collection.distinct
      ? sorted.filter((row, i) => i === 0 || compareRows(sorted[i - 1], row) !== 0)
      : sorted;
    return columns.map((values, i) => (varying.includes(i) ? rows.map((row) => values[row]) : values));
  }
}
