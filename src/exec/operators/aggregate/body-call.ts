import type { CallSite, Fold } from '../../../catalog/functions/definition.js';
import { aggregateById } from '../../../catalog/functions/registry.js';
import type { Value } from '../../../catalog/types/value.js';
import { type Expr, sameExpr } from '../../../planner/logical/expr.js';
import type { AggregateCall } from '../../../planner/logical/plan.js';
import type { Field } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { readVector } from '../../memory/values.js';
import type { OperatorContext } from '../context.js';
import { guarded } from '../window/evaluator.js';
import { CollectedGroups, type Groups, type HeapBudget } from './collected-groups.js';

class FoldedGroups implements Groups {
  private folds: (Fold | undefined)[] = [];

  constructor(private readonly start: () => Fold) {}

  add(group: number, columns: readonly Value[][], row: number): void {
    (this.folds[group] ??= this.start()).add(columns[0][row], columns[1]?.[row], columns[2]?.[row]);
  }

  resultOf(group: number): Value | undefined {
    return this.folds[group]?.result();
  }

  clear(): void {
    this.folds = [];
  }
}

/** Runs an aggregate that is computed by its body: row by row if it can, and else on each group's collected values. */
export class BodyCall {
  /** The arguments, then the order keys that are not among them, then any filter. */
  private readonly exprs: readonly Expr[];
  private readonly evaluate: (batch: Batch) => Vector[];
  private readonly groups: Groups;
  private readonly keepsNulls: boolean;
  private readonly whenEmpty: Value;

  constructor(
    private readonly context: OperatorContext,
    private readonly call: AggregateCall,
    input: readonly Field[],
    budget: HeapBudget,
  ) {
    const { fn, args, orderBy, distinct, filter, column } = call;
    const { name, computed } = aggregateById(fn);
    if (computed.by !== 'body') throw new Error(`${fn} has no body`);
    const inputs = [...args];
    const order = orderBy.map(({ expr, ...direction }) => {
      const position = inputs.findIndex((each) => sameExpr(each, expr));
      return { ...direction, position: position >= 0 ? position : inputs.push(expr) - 1 };
    });
    // An argument must not fail on a row that the filter rejects.
    this.exprs = filter ? [...inputs.map((expr) => guarded(expr, filter)), filter] : inputs;
    this.evaluate = projector(context, this.exprs, input);
    this.keepsNulls = computed.keepsNulls === true;
    this.whenEmpty = computed.whenEmpty ?? null;

    const { environment, partition } = context;
    const argTypes = args.map(({ type }) => type);
    const site: CallSite = { argTypes, type: column.type, environment, partition, seed: context.nextSeed() };
    this.groups =
      computed.fold && !distinct && order.length === 0
        ? new FoldedGroups(computed.fold(site))
        : new CollectedGroups({ name, inputs, argCount: args.length, order, distinct }, computed.body(site), budget);
  }

  add(batch: Batch, groupNumbers: number): void {
    const { memory } = this.context;
    const columns = this.evaluate(batch).map((vector, i) => readVector(memory, vector, this.exprs[i].type, batch.rows));
    const passes = this.call.filter && columns.pop();
    for (let row = 0; row < batch.rows; row++) {
      if ((passes && !passes[row]) || (columns[0][row] === null && !this.keepsNulls)) continue;
      this.groups.add(memory.i32[(groupNumbers >> 2) + row], columns, row);
    }
  }

  resultOf(group: number): Value {
    return this.groups.resultOf(group) ?? this.whenEmpty;
  }

  clear(): void {
    this.groups.clear();
  }
}
