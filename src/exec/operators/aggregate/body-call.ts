import type { Body } from '../../../catalog/functions/definition.js';
import { aggregateById } from '../../../catalog/functions/registry.js';
import { compareValues, type Value } from '../../../catalog/types/value.js';
import { type Expr, ifElse, literal } from '../../../planner/logical/expr.js';
import type { AggregateCall, SortKey } from '../../../planner/logical/plan.js';
import type { Field } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { readVector } from '../../memory/values.js';
import type { OperatorContext } from '../context.js';

type Direction = Pick<SortKey, 'descending' | 'nullsFirst'>;

const ASCENDING: Direction = { descending: false, nullsFirst: false };

function compareAt(values: readonly Value[], i: number, j: number, { descending, nullsFirst }: Direction): number {
  const [a, b] = [values[i], values[j]];
  if (a === null || b === null) return (Number(b === null) - Number(a === null)) * (nullsFirst ? 1 : -1);
  return descending ? compareValues(b, a) : compareValues(a, b);
}

/** Collects each group's values for an aggregate that is computed by its body. */
export class BodyCall {
  /** The arguments, then the order keys. */
  private readonly exprs: readonly Expr[];
  private readonly evaluate: (batch: Batch) => Vector[];
  private readonly body: Body;
  /** For each group, an array for each expression. */
  private groups: (Value[][] | undefined)[] = [];

  constructor(
    private readonly context: OperatorContext,
    private readonly call: AggregateCall,
    input: readonly Field[],
  ) {
    const { fn, args, orderBy, filter, column } = call;
    const { computed } = aggregateById(fn);
    if (computed.by !== 'body') throw new Error(`${fn} has no body`);
    // A row that the filter rejects gets a NULL first argument, and so is left out.
    const guarded = (expr: Expr): Expr => (filter ? ifElse(filter, expr, literal(null, expr.type)) : expr);
    this.exprs = [...args, ...orderBy.map(({ expr }) => expr)].map(guarded);
    this.evaluate = projector(context, this.exprs, input);
    const { environment, partition } = context;
    this.body = computed.body({
      argTypes: args.map(({ type }) => type),
      type: column.type,
      environment,
      partition,
      seed: context.nextSeed(),
    });
  }

  add(batch: Batch, groupNumbers: number): void {
    const { memory } = this.context;
    const columns = this.evaluate(batch).map((vector, i) => readVector(memory, vector, this.exprs[i].type, batch.rows));
    for (let row = 0; row < batch.rows; row++) {
      if (columns[0][row] === null) continue;
      const group = (this.groups[memory.i32[(groupNumbers >> 2) + row]] ??= columns.map(() => []));
      for (let i = 0; i < columns.length; i++) group[i].push(columns[i][row]);
    }
  }

  resultOf(group: number): Value {
    const columns = this.groups[group];
    return columns ? this.body(...this.arranged(columns)) : null;
  }

  clear(): void {
    this.groups = [];
  }

  private arranged(columns: Value[][]): Value[][] {
    const { args, orderBy, distinct } = this.call;
    const argColumns = columns.slice(0, args.length);
    if (orderBy.length === 0 && !distinct) return argColumns;
    const by = (keys: readonly (readonly [Value[], Direction])[]) => (i: number, j: number) =>
      keys.reduce((order, [values, direction]) => order || compareAt(values, i, j, direction), 0);
    let rows = [...columns[0].keys()];
    if (distinct) {
      const byArgs = by(argColumns.map((values) => [values, ASCENDING]));
      rows = rows.sort(byArgs).filter((row, i, all) => i === 0 || byArgs(all[i - 1], row) !== 0);
    }
    rows.sort(by(orderBy.map((key, i) => [columns[args.length + i], key])));
    return argColumns.map((values) => rows.map((row) => values[row]));
  }
}
