// The two loops that most operators need: select rows by a predicate, and compute vectors.
import { widthOf } from '../../catalog/types/storage.js';
import { columnsIn, type Expr, rewriteExpr } from '../../planner/logical/expr.js';
import { canBeNull, positionOf } from '../../planner/physical/nodes.js';
import type { Field } from '../../planner/physical/plan.js';
import type { IntegerBounds } from '../formats/reader.js';
import { type Batch, pick, type Vector, type VectorType } from '../memory/batch.js';
import { BatchBuffer } from '../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../memory/layout.js';
import type { Scope } from '../memory/workspace.js';
import { type EachRow, ExpressionKernel } from './expression-kernel.js';
import { integerRange } from './expressions/integer-range.js';
import type { CallContext } from './kernel.js';
import type { KernelBuilder } from './kernel-builder.js';
import { add } from './wasm/code.js';

export interface Localized {
  /** Where in a batch the columns that are used lie. */
  readonly positions: readonly number[];
  readonly inputs: readonly VectorType[];
  /** Renumbers an expression's columns by their place in `inputs`, so that equal work in any query shares its code. */
  local(expr: Expr): Expr;
}

export const vectorTypes = (fields: readonly VectorType[]): VectorType[] =>
  fields.map(({ type, nullable }) => ({ type, nullable }));

export function localize(exprs: readonly Expr[], fields: readonly Field[]): Localized {
  const used = [...columnsIn(exprs).values()];
  const positions = used.map((column) => positionOf(fields, column));
  return {
    positions,
    inputs: vectorTypes(pick(fields, positions)),
    local: (expr) =>
      rewriteExpr(expr, (node) => (node.kind === 'column' ? { ...node, id: positionOf(used, node) } : node)),
  };
}

export class Predicate {
  readonly positions: readonly number[];
  /** When it is of one column, and holds for just these stored integers. */
  readonly range: IntegerBounds | undefined;
  /** Lists the rows that pass at `out`, and returns their number. It takes only the vectors at `positions`. */
  readonly select: (used: readonly Vector[], rows: number, out: number) => number;

  constructor(scope: Scope & CallContext, predicate: Expr, fields: readonly Field[]) {
    const { positions, inputs, local } = localize([predicate], fields);
    this.positions = positions;
    this.range = inputs.length === 1 ? integerRange(predicate) : undefined;
    this.select =
      this.range && widthOf(inputs[0].type) <= 8
        ? rangeSelector(scope, widthOf(inputs[0].type), this.range)
        : generatedSelector(scope, local(predicate), inputs);
  }
}

function rangeSelector({ core }: Scope, width: number, { least, greatest }: IntegerBounds): Predicate['select'] {
  const span = greatest - least;
  if (span < 0n) return () => 0;
  return ([{ data, validity }], rows, out) => {
    const count = core.selectRange(width, data, least, span, ALL_ROWS, rows, out);
    return validity ? core.selectRange(1, validity, 1n, 0n, out, count, out) : count;
  };
}

function generatedSelector(scope: Scope & CallContext, test: Expr, inputs: readonly VectorType[]): Predicate['select'] {
  const build = (k: KernelBuilder, eachRow: EachRow): void => {
    const [vectors, flags] = [k.vectors(inputs), k.argument()];
    eachRow(vectors, (row, compiler) => k.f.store('u8', add(flags, row), 0, compiler.holds(test)));
  };
  const kernel = new ExpressionKernel(scope, { shape: ['select', inputs, test], exprs: [test], build });
  const flags = scope.arena.allocate(BATCH_ROWS);
  return (used, rows, out) => {
    kernel.run(rows, used, flags);
    return scope.core.selectRange(1, flags, 1n, 0n, ALL_ROWS, rows, out);
  };
}

/** Columns are passed on as they are, and everything else is computed in one loop. */
export function projector(
  scope: Scope & CallContext,
  exprs: readonly Expr[],
  fields: readonly Field[],
): (batch: Batch) => Vector[] {
  const computed = exprs.filter((expr) => expr.kind !== 'column');
  let next = fields.length;
  const order = exprs.map((expr) => (expr.kind === 'column' ? positionOf(fields, expr) : next++));
  if (computed.length === 0) return ({ vectors }) => pick(vectors, order);

  const { positions, inputs, local } = localize(computed, fields);
  const items = computed.map(local);
  const outputs = computed.map((expr) => ({ type: expr.type, nullable: canBeNull(expr, fields) }));
  const results = new BatchBuffer(scope, outputs).vectors();
  const build = (k: KernelBuilder, eachRow: EachRow): void => {
    const [sources, targets] = [k.vectors(inputs), k.vectors(outputs)];
    eachRow(sources, (row, compiler) =>
      compiler.each(items, (expr, i) => k.write(targets[i], row, compiler.compile(expr))),
    );
  };
  const kernel = new ExpressionKernel(scope, { shape: ['project', inputs, items], exprs: items, build });
  return ({ rows, vectors }) => {
    kernel.run(rows, pick(vectors, positions), results);
    return pick([...vectors, ...results], order);
  };
}
