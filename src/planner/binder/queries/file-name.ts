// `input_file_name()`: one more column of the scan below, carried up to the SELECT that calls it.
import type { FuncCall } from 'libpg-query';
import { withFilePaths } from '../../../catalog/tables/file-columns.js';
import { TEXT } from '../../../catalog/types/type.js';
import { type Column, type Expr, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { childrenOf, passThrough } from '../../logical/tree.js';
import type { Level, Scope } from '../scope.js';

const NAME = 'input_file_name()';

/** The SELECTs whose clauses are being bound, with the column once it has been asked for. */
const wanted = new WeakMap<Level, { column?: Column; location?: number }>();

export const allowFileName = (level: Level): void => void wanted.set(level, {});

export function bindFileName({ args, location }: FuncCall, { level, binding }: Scope): Expr {
  if (args) throw binding.error('42883', `function ${NAME} takes no arguments`, location);
  const use = wanted.get(level);
  if (!use) throw binding.refusal(`${NAME} in this place`, location);
  use.column ??= newColumn('input_file_name', TEXT);
  use.location ??= location;
  level.inputs.set(use.column.id, NAME);
  return binding.locate(ref(use.column), location);
}

const readsFiles = (plan: LogicalPlan): boolean => plan.kind === 'scan' || childrenOf(plan).some(readsFiles);

/** Undefined unless each row comes from one row of one table. */
function carrying(plan: LogicalPlan, column: Column): LogicalPlan | undefined {
  switch (plan.kind) {
    case 'scan': {
      if (plan.table.isStandIn) return undefined;
      const columns = [...plan.columns, { ...column, index: plan.table.columns.length }];
      return { ...plan, table: withFilePaths(plan.table), columns };
    }
    case 'project': {
      const input = carrying(plan.input, column);
      return input && { ...plan, input, items: [...plan.items, passThrough(column)] };
    }
    case 'filter':
    case 'sort':
    case 'limit':
    case 'window':
    case 'generate':
    case 'repartition': {
      const input = carrying(plan.input, column);
      return input && { ...plan, input };
    }
    case 'join': {
      const showsRight = !['semi', 'anti', 'mark'].includes(plan.type) && readsFiles(plan.right);
      if (showsRight && readsFiles(plan.left)) return undefined;
      const side = showsRight ? 'right' : 'left';
      const input = carrying(plan[side], column);
      return input && { ...plan, [side]: input };
    }
    default:
      return undefined;
  }
}

/** Gives the rows of a FROM clause the column, if the SELECT has asked for it. */
export function addFileName(from: LogicalPlan, { level, binding }: Scope): LogicalPlan {
  const { column, location } = wanted.get(level) ?? {};
  wanted.delete(level);
  const plan = column ? carrying(from, column) : from;
  if (plan) return plan;
  const hint = 'Call it in a subquery that reads one table, before any join, grouping or cached view.';
  throw binding.refusal(`${NAME} of rows that do not come from the files of one table`, location, hint);
}
