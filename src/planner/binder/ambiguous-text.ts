// A file's dates or numbers that stayed text would compare letter by letter, and give wrong rows with no sign of it.
import {
  type Ambiguity,
  ambiguousColumns,
  DECIMAL_ADVICE,
  ORDER_ADVICE,
} from '../../catalog/tables/ambiguous-columns.js';
import { isText } from '../../catalog/types/type.js';
import type { Comparison, Expr } from '../logical/expr.js';
import type { LogicalPlan } from '../logical/plan.js';
import { nodesOf } from '../logical/tree.js';
import type { Binding, Place } from './binding.js';
import { isUnknown } from './expressions/coerce.js';
import { definitionsIn } from './queries/origins.js';

const REASONS: Record<Ambiguity, string> = {
  date: `its dates may have the day or the month first; ${ORDER_ADVICE}`,
  number: `its numbers may have decimals or thousands; ${DECIMAL_ADVICE}`,
};

const EQUALITIES = new Set<Comparison>(['=', '<>', '<=>']);
const ISO_DATE = /^\s*\d{4}-\d\d?-\d/;

/** For each statement, by column id. */
const noted = new WeakMap<Binding['statement'], Map<number, Ambiguity>>();

const explain = (name: string, kind: Ambiguity): string => `column "${name}" is read as text, since ${REASONS[kind]}`;

/** Returns the plan. A `read_` function has given its own notices, but a table gave them only when it was created. */
export function noteAmbiguousText(plan: LogicalPlan, binding: Binding): LogicalPlan {
  if (plan.kind !== 'scan' || !['csv', 'tsv'].includes(plan.table.format?.name ?? '')) return plan;
  const kinds = ambiguousColumns(plan.table.format?.options);
  if (kinds.size === 0) return plan;
  const known = noted.get(binding.statement) ?? new Map<number, Ambiguity>();
  noted.set(binding.statement, known);
  for (const { id, name, type } of plan.columns) {
    const kind = kinds.get(name);
    if (!kind || !isText(type)) continue;
    known.set(id, kind);
    if (plan.table.entry) binding.notice(explain(name, kind));
  }
  return plan;
}

/** A subquery, a view or a WITH query gives the columns that it passes on new ids. */
export function followAmbiguousText(plan: LogicalPlan, binding: Binding): void {
  const known = noted.get(binding.statement);
  if (!known) return;
  for (const node of nodesOf(plan).reverse()) {
    noteAmbiguousText(node, binding);
    for (const { column, expr } of definitionsIn(node)) {
      const kind = expr.kind === 'column' && known.get(expr.id);
      if (kind) known.set(column.id, kind);
    }
  }
}

function isSpelledOtherwise(other: Expr, kind: Ambiguity): boolean {
  if (!isText(other.type) && !isUnknown(other)) return true;
  return kind === 'date' && other.kind === 'literal' && typeof other.value === 'string' && ISO_DATE.test(other.value);
}

/** Such a column can only be tested for equality with a text like its own. */
export function checkAmbiguousText(binding: Binding, op: Comparison, operands: readonly Expr[], place: Place): void {
  const known = noted.get(binding.statement);
  operands.forEach((operand, side) => {
    if (operand.kind !== 'column') return;
    const kind = known?.get(operand.id);
    if (!kind || (EQUALITIES.has(op) && !isSpelledOtherwise(operands[1 - side], kind))) return;
    throw binding.error('42804', explain(operand.name, kind), place, {
      hint: `It cannot be compared as a ${kind} until that is settled. To compare it as text, declare it as text.`,
    });
  });
}
