// A scan of a system relation becomes its rows: only the columns that are read, and the rows that equalities keep.
import type { Environment } from '../../catalog/functions/definition.js';
import { contentsOf } from '../../catalog/system/contents.js';
import type { SystemSnapshot } from '../../catalog/system/relation.js';
import { storageOf } from '../../catalog/types/storage.js';
import type { Value } from '../../catalog/types/value.js';
import { and, columnsIn, type Expr } from '../logical/expr.js';
import type { Scan } from '../logical/plan.js';
import { rowBytes } from '../rules/estimate.js';
import { above, field, newNode } from './nodes.js';
import type { PhysicalPlan, Size, Values } from './plan.js';

interface SystemValues extends Values {
  readonly relation: string;
}

export const isSystemValues = (plan: PhysicalPlan): plan is SystemValues =>
  plan.kind === 'values' && 'relation' in plan;

/** A test that a column is one of some constants, where JavaScript's equality is SQL's. */
function listedValues(test: Expr): { id: number; values: ReadonlySet<Value> } | undefined {
  if (test.kind !== 'in' && (test.kind !== 'compare' || test.op !== '=')) return undefined;
  const column = test.args.find((arg) => arg.kind === 'column');
  const values = test.kind === 'in' ? test.values : test.args.flatMap((arg) => ('value' in arg ? [arg.value] : []));
  if (!column || values.length === 0 || storageOf(column.type) === 'f64') return undefined;
  return values.some((value) => typeof value === 'object') ? undefined : { id: column.id, values: new Set(values) };
}

export function planSystemScan(
  scan: Scan,
  tests: readonly Expr[],
  needed: ReadonlySet<number>,
  estimate: Size,
  { environment }: { readonly environment: Environment },
): PhysicalPlan {
  const contents = contentsOf((scan.table as SystemSnapshot).system, environment);
  let { items } = contents;
  const left: Expr[] = [];
  for (const test of tests) {
    const listed = listedValues(test);
    const column = scan.columns.find(({ id }) => id === listed?.id);
    if (listed && column) {
      const read = contents.reader(column.index);
      items = items.filter((item) => listed.values.has(read(item)));
    } else left.push(test);
  }

  const tested = columnsIn(left);
  const columns = scan.columns.filter(({ id }) => needed.has(id) || tested.has(id));
  const readers = columns.map(({ index }) => contents.reader(index));
  const rows = items.map((item) => readers.map((read) => read(item)));
  const hasNull = (place: number): boolean => rows.some((row) => row[place] === null);
  const values: SystemValues = {
    ...{ kind: 'values', node: newNode(), relation: scan.table.name, rows },
    output: columns.map((column, place) => field(column, hasNull(place))),
    estimate: { rows: rows.length, bytes: rows.length * Math.max(1, rowBytes(scan, columns)) },
  };
  if (left.length === 0) return values;
  const output = values.output.filter(({ id }) => needed.has(id));
  return { ...above(values), kind: 'filter', estimate, predicate: and(left), output };
}
