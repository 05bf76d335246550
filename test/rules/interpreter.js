// The meaning of a logical plan, as plainly as it can be written: nested loops, and a subquery run again for each row.
import { SqlError } from '../../dist/catalog/errors.js';
import { aggregateById } from '../../dist/catalog/functions/registry.js';
import { compareValues } from '../../dist/catalog/types/value.js';
import { evaluate } from '../../dist/planner/logical/evaluate.js';
import { fingerprint, mapArgs } from '../../dist/planner/logical/expr.js';
import { memoize } from '../../dist/planner/logical/memoize.js';
import { outerColumns } from '../../dist/planner/logical/scope.js';
import { outputOf } from '../../dist/planner/logical/tree.js';

export const environment = { timeZone: 'UTC', now: 0n, user: 'bulti', database: 'bulti', schema: 'public' };

const tooManyRows = () => new SqlError('21000', 'more than one row returned by a subquery used as an expression');
const rowOf = (columns, values) => new Map(columns.map(({ id }, i) => [id, values[i]]));
const valuesOf = (plan, row) => outputOf(plan).map(({ id }) => row.get(id));
const merged = (a, b) => new Map([...a, ...b]);
const within = (scope, row) => (id) => (row.has(id) ? row.get(id) : scope(id));
const orOf = (results) => (results.includes(true) ? true : results.includes(null) ? null : false);

/** Subqueries pose as columns, so that `evaluate` asks for one only when it gets that far. */
const disguised = memoize((expr) =>
  expr.kind === 'subquery' ? { kind: 'column', type: expr.type, subquery: expr } : mapArgs(expr, disguised),
);

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = fingerprint(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function total(values, type) {
  return type.kind.startsWith('float') ? values.reduce((a, b) => a + b) : values.map(BigInt).reduce((a, b) => a + b);
}

function average(values, from, type) {
  if (type.kind !== 'numeric') return total(values, type) / values.length;
  const sum = total(values, type) * 10n ** BigInt(type.scale - (from.scale ?? 0));
  const count = BigInt(values.length);
  return (2n * sum + (sum < 0n ? -count : count)) / (2n * count);
}

class Interpreter {
  #shared = new Map();

  value(expr, scope) {
    return evaluate(disguised(expr), environment, ({ id, subquery }) =>
      subquery ? this.subquery(subquery, scope) : scope(id),
    );
  }

  subquery({ form, plan, args }, scope) {
    const rows = this.rows(plan, scope);
    if (form === 'exists') return rows.length > 0;
    if (form === 'any') return orOf(rows.map((row) => this.value(args[0], within(scope, row))));
    if (rows.length > 1) throw tooManyRows();
    return rows.length > 0 ? valuesOf(plan, rows[0])[0] : null;
  }

  sorted(rows, keys, scope) {
    const order = (a, b) => {
      for (const [i, { descending, nullsFirst }] of keys.entries()) {
        if (a[i] === null && b[i] === null) continue;
        if (a[i] === null || b[i] === null) return (a[i] === null) === nullsFirst ? -1 : 1;
        const sign = compareValues(a[i], b[i]);
        if (sign !== 0) return descending ? -sign : sign;
      }
      return 0;
    };
    const keyed = rows.map((row) => [keys.map(({ expr }) => this.value(expr, within(scope, row))), row]);
    return keyed.sort(([a], [b]) => order(a, b)).map(([, row]) => row);
  }

  call({ fn, args, distinct, filter, orderBy, column: { type } }, group, scope) {
    const passing = group.filter((row) => !filter || this.value(filter, within(scope, row)) === true);
    let tuples = this.sorted(passing, orderBy, scope)
      .map((row) => args.map((arg) => this.value(arg, within(scope, row))))
      .filter(([first]) => first !== null);
    if (distinct) tuples = groupBy(tuples, (tuple) => tuple).map(([first]) => first);
    const values = tuples.map(([first]) => first);
    const { by, accumulator, body } = aggregateById(fn).computed;
    if (accumulator === 'count' || accumulator === 'countRows') return BigInt(values.length);
    if (values.length === 0) return null;
    if (by === 'average') return average(values, args[0].type, type);
    if (by === 'body') {
      const site = { argTypes: args.map((arg) => arg.type), type, environment, partition: 0, seed: 0 };
      return body(site)(...args.map((_, i) => tuples.map((tuple) => tuple[i])));
    }
    if (accumulator === 'sum') return total(values, type);
    return accumulator === 'first' ? values[0] : values.sort(compareValues).at(accumulator === 'min' ? 0 : -1);
  }

  aggregate({ input, groups, calls }, scope) {
    const keyed = this.rows(input, scope).map((row) => [
      groups.map(({ expr }) => this.value(expr, within(scope, row))),
      row,
    ]);
    const columns = [...groups, ...calls].map(({ column }) => column);
    return (groups.length > 0 ? groupBy(keyed, ([key]) => key) : [keyed]).map((group) => {
      const rows = group.map(([, row]) => row);
      return rowOf(columns, [...(group[0]?.[0] ?? []), ...calls.map((call) => this.call(call, rows, scope))]);
    });
  }

  partition({ calls }, rows, scope) {
    const valueAt = (place, { fn, frame, ...call }) => {
      if (fn === 'row_number') return BigInt(place + 1);
      if (!fn.aggregate || frame.start.kind !== 'unbounded' || frame.end.kind !== 'unbounded')
        throw new Error('cannot interpret a window other than row_number or an aggregate of the whole partition');
      return this.call({ ...call, fn: fn.aggregate, orderBy: [] }, rows, scope);
    };
    return rows.map((row, place) =>
      merged(
        row,
        calls.map((call) => [call.column.id, valueAt(place, call)]),
      ),
    );
  }

  join({ type, left, right, condition, mark, nullAware }, scope) {
    const padding = (side) => new Map(outputOf(side).map(({ id }) => [id, null]));
    const isLateral = outputOf(left).some(({ id }) => outerColumns(right).has(id));
    const leftRows = this.rows(left, scope);
    const keepsRight = type === 'right' || type === 'full';
    const fixed = isLateral || (leftRows.length === 0 && !keepsRight) ? [] : this.rows(right, scope);
    const unmatched = new Set(keepsRight ? fixed : []);
    const joined = leftRows.flatMap((row) => {
      const outer = within(scope, row);
      const candidates = isLateral ? this.rows(right, outer) : fixed;
      const results = candidates.map((other) => this.value(condition, within(outer, other)));
      const found = nullAware ? orOf(results) : results.includes(true);
      if (type === 'semi' || type === 'anti') return found === (type === 'semi') ? [row] : [];
      if (type === 'mark') return [merged(row, [[mark.id, found]])];
      const matches = candidates.filter((_, i) => results[i] === true);
      if (type === 'single' && matches.length > 1) throw tooManyRows();
      for (const other of matches) unmatched.delete(other);
      if (!found && type !== 'inner' && type !== 'right') matches.push(padding(right));
      return matches.map((other) => merged(row, other));
    });
    return [...joined, ...[...unmatched].map((row) => merged(padding(left), row))];
  }

  /** As in the engine, whichever copy runs first serves them all, by position. */
  shared(plan, scope) {
    if (outerColumns(plan).size > 0) return this.rows(plan.input, scope);
    if (!this.#shared.has(plan.key)) this.#shared.set(plan.key, this.tuples(plan.input, scope));
    return this.#shared.get(plan.key).map((values) => rowOf(outputOf(plan), values));
  }

  tuples(plan, scope) {
    return this.rows(plan, scope).map((row) => valuesOf(plan, row));
  }

  /** Joins and aggregates promise no order, so they spoil it on purpose. */
  rows(plan, scope) {
    const input = () => this.rows(plan.input, scope);
    const valuesIn = (row, exprs) => exprs.map((expr) => this.value(expr, within(scope, row)));
    switch (plan.kind) {
      case 'scan':
        return plan.table.rows.map((row) => new Map(plan.columns.map(({ id, index }) => [id, row[index]])));
      case 'values':
        return plan.rows.map((values) => rowOf(plan.columns, values));
      case 'range':
        return Array.from({ length: Number(plan.count) }, (_, i) =>
          rowOf([plan.column], [plan.start + BigInt(i) * plan.step]),
        );
      case 'filter':
        return input().filter((row) => valuesIn(row, [plan.predicate])[0] === true);
      case 'project':
        return input().map(
          (row) => new Map(plan.items.map(({ column, expr }) => [column.id, valuesIn(row, [expr])[0]])),
        );
      case 'aggregate':
        return this.aggregate(plan, scope).reverse();
      case 'expand':
        return input().flatMap((row) => plan.projections.map((exprs) => rowOf(plan.columns, valuesIn(row, exprs))));
      case 'join':
        return this.join(plan, scope).reverse();
      case 'sort':
        return this.sorted(input(), plan.keys, scope);
      case 'limit':
        return input().slice(plan.offset, plan.offset + plan.count);
      case 'union':
        return plan.inputs.flatMap((branch) => this.tuples(branch, scope)).map((values) => rowOf(plan.columns, values));
      case 'window':
        return groupBy(input(), (row) => valuesIn(row, plan.partitionBy)).flatMap((group) =>
          this.partition(plan, this.sorted(group, plan.orderBy, scope), scope),
        );
      case 'shared':
        return this.shared(plan, scope);
      case 'hint':
      case 'repartition':
        return input();
      default:
        throw new Error(`cannot interpret ${plan.kind}`);
    }
  }
}

/** The plan's rows, as arrays of values. A scanned table holds its own in `rows`. */
export const interpret = (plan) =>
  new Interpreter().tuples(plan, (id) => {
    throw new Error(`column #${id} is not in scope`);
  });
