import type { Fold } from '../../../catalog/functions/definition.js';
import type { AggregateCall } from '../../../planner/logical/plan.js';
import type { Field } from '../../../planner/physical/plan.js';
import { projector } from '../../codegen/evaluators.js';
import { readVector, writeVector } from '../../memory/values.js';
import type { OperatorContext } from '../context.js';
import { type BodyCall, type ByBody, guarded } from './body-call.js';

/** Runs an aggregate row by row, with a bounded state for each group. */
export function foldedCall(
  context: OperatorContext,
  call: AggregateCall,
  { keepsNulls, whenEmpty = null }: ByBody,
  start: () => Fold,
  input: readonly Field[],
): BodyCall {
  const { memory } = context;
  const { args, filter, column } = call;
  const exprs = filter ? [...args.map((arg) => guarded(arg, filter)), filter] : args;
  const evaluate = projector(context, exprs, input);
  let folds: (Fold | undefined)[] = [];
  return {
    add(batch, groupNumbers) {
      const columns = evaluate(batch).map((vector, i) => readVector(memory, vector, exprs[i].type, batch.rows));
      const passes = filter && columns.pop();
      const [first, second, third] = columns;
      for (let row = 0; row < batch.rows; row++) {
        if ((passes && !passes[row]) || (first[row] === null && !keepsNulls)) continue;
        (folds[memory.i32[(groupNumbers >> 2) + row]] ??= start()).add(first[row], second?.[row], third?.[row]);
      }
    },
    results(groups, heap) {
      const values = Array.from({ length: groups }, (_, group) => folds[group]?.result() ?? whenEmpty);
      return writeVector(memory, values, { type: column.type, nullable: true }, heap.allocate);
    },
    clear() {
      folds = [];
    },
  };
}
