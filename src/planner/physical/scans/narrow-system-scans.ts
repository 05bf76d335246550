// Leaves each scan of a system relation with only the rows that its filter and the joins above it could keep. A tool
// that asks for one table's columns then does not wait for a row to be made for every column there is.
import type { Environment } from '../../../catalog/functions/definition.js';
import { contentsOf } from '../../../catalog/system/contents.js';
import { isSystemSnapshot, type SystemSnapshot } from '../../../catalog/system/relation.js';
import { storageOf } from '../../../catalog/types/storage.js';
import { isText, type SqlType } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { evaluate } from '../../logical/evaluate.js';
import { conjuncts, type Expr } from '../../logical/expr.js';
import type { Join, LogicalPlan, Project, Scan } from '../../logical/plan.js';
import { canFail, hasLambda, isVolatile } from '../../logical/properties.js';
import { outputIds } from '../../logical/scope.js';
import { filter, mapChildren, nodesOf } from '../../logical/tree.js';
import { splitCondition } from '../../rules/analysis/comparisons.js';
import { estimate } from '../../rules/estimate.js';

/** A row in which the column of this id has none of these values is not wanted. */
type Bound = readonly [id: number, values: ReadonlySet<Value>];
type SystemScan = Scan & { readonly table: SystemSnapshot };

/** Beyond this, compiled code tests rows faster, and a list of keys narrows little. */
const MAX_ROWS = 5000;

const isSystemScan = (plan: LogicalPlan): plan is SystemScan => plan.kind === 'scan' && isSystemSnapshot(plan.table);

/** Whether JavaScript's equality of its values is SQL's. */
const isKeyType = (type: SqlType): boolean => isText(type) || ['i8', 'i32', 'i64'].includes(storageOf(type));

function boundOf(test: Expr): Bound | undefined {
  if (test.kind !== 'in' && (test.kind !== 'compare' || test.op !== '=')) return undefined;
  const column = test.args.find((arg) => arg.kind === 'column');
  const values: readonly Value[] =
    test.kind === 'in' ? test.values : test.args.flatMap((arg) => ('value' in arg ? [arg.value] : []));
  const isExact = column && isKeyType(column.type) && values.length > 0 && !values.includes(null);
  return isExact ? [column.id, new Set(values)] : undefined;
}

function sourceIn({ items }: Project, id: number): number | undefined {
  const expr = items.find(({ column }) => column.id === id)?.expr;
  return expr?.kind === 'column' ? expr.id : undefined;
}

class Narrower {
  constructor(private readonly environment: Environment) {}

  narrow(plan: LogicalPlan, bounds: readonly Bound[]): LogicalPlan {
    if (isSystemScan(plan)) return this.scan(plan, bounds, []);
    switch (plan.kind) {
      case 'filter':
        if (isSystemScan(plan.input)) return this.scan(plan.input, bounds, conjuncts(plan.predicate));
        return { ...plan, input: this.narrow(plan.input, bounds) };
      case 'project': {
        const below = bounds.flatMap(([id, values]): Bound[] => {
          const source = sourceIn(plan, id);
          return source === undefined ? [] : [[source, values]];
        });
        return { ...plan, input: this.narrow(plan.input, below) };
      }
      case 'join':
        return this.join(plan, bounds);
      default:
        return mapChildren<LogicalPlan>(plan, (child) => this.narrow(child, []));
    }
  }

  private scan(scan: SystemScan, given: readonly Bound[], tests: readonly Expr[]): LogicalPlan {
    const { table } = scan;
    const contents = contentsOf(table.system, this.environment);
    const readers = new Map(scan.columns.map(({ id, index }) => [id, contents.reader(index)]));
    const readerOf = (id: number) => readers.get(id) as (item: unknown) => Value;
    let { items } = contents;
    for (const [id, values] of [...given, ...tests.map(boundOf).filter((bound) => bound !== undefined)]) {
      const read = readerOf(id);
      items = items.filter((item) => values.has(read(item)));
    }
    const left: Expr[] = [];
    for (const test of tests.filter((each) => !boundOf(each))) {
      if (items.length > MAX_ROWS || canFail(test) || isVolatile(test) || hasLambda(test)) left.push(test);
      else items = items.filter((item) => evaluate(test, this.environment, ({ id }) => readerOf(id)(item)) === true);
    }
    const statistics = { ...table.statistics, rows: items.length };
    const narrowed: SystemSnapshot = { ...table, statistics, system: { ...table.system, kept: items } };
    return filter({ ...scan, table: narrowed }, left);
  }

  /** One side is narrowed first, and its keys then bound the other, whose rows count only where they match. */
  private join(join: Join, bounds: readonly Bound[]): LogicalPlan {
    const { type } = join;
    if (type === 'full' || type === 'right' || join.nullAware) {
      return mapChildren<LogicalPlan>(join, (child) => this.narrow(child, []));
    }
    const inherited = (side: 'left' | 'right'): Bound[] =>
      side === 'left' || type === 'inner' ? bounds.filter(([id]) => outputIds(join[side]).has(id)) : [];
    const startsRight = (type === 'inner' || type === 'semi') && estimate(join.right).rows < estimate(join.left).rows;
    const [first, second] = startsRight ? (['right', 'left'] as const) : (['left', 'right'] as const);
    const known = this.narrow(join[first], inherited(first));
    const byKeys = splitCondition(join).keys.flatMap(({ op, [first]: given, [second]: bounded }): Bound[] => {
      if (op !== '=' || given.kind !== 'column' || bounded.kind !== 'column' || !isKeyType(given.type)) return [];
      const values = this.possibleValues(known, given.id);
      return values ? [[bounded.id, values]] : [];
    });
    return { ...join, [first]: known, [second]: this.narrow(join[second], [...inherited(second), ...byKeys]) };
  }

  /** Every value but NULL that the column can have, and perhaps others. */
  private possibleValues(plan: LogicalPlan, id: number | undefined): ReadonlySet<Value> | undefined {
    if (id === undefined || !outputIds(plan).has(id)) return undefined;
    if (isSystemScan(plan)) {
      const { items, reader } = contentsOf(plan.table.system, this.environment);
      const { index } = plan.columns.find((column) => column.id === id) as Scan['columns'][number];
      return items.length > MAX_ROWS ? undefined : new Set(items.map(reader(index)));
    }
    if (plan.kind === 'join') return this.possibleValues(plan.left, id) ?? this.possibleValues(plan.right, id);
    if (plan.kind === 'project') return this.possibleValues(plan.input, sourceIn(plan, id));
    return plan.kind === 'filter' ? this.possibleValues(plan.input, id) : undefined;
  }
}

export const narrowSystemScans = (plan: LogicalPlan, environment: Environment): LogicalPlan =>
  nodesOf(plan).some(isSystemScan) ? new Narrower(environment).narrow(plan, []) : plan;
