import type { A_Expr, ColumnDef, CreateStmt, FuncCall, Node, RenameStmt, ResTarget, TypeName } from 'libpg-query';
import { readCall, readType, regrouped } from './meanings.js';
import { spellColumn, spelledList, spellNewName, spellPartitionColumns, spellTarget } from './names.js';
import { WrittenTokens } from './written-tokens.js';

const COLUMN_LISTS = new Set(['colnames', 'aliascolnames', 'aliases', 'colNames']);

/** `field` is a field's name, or a node's kind. */
function amended(field: string, value: unknown, written: WrittenTokens): unknown {
  if (COLUMN_LISTS.has(field)) return spelledList(value as Node[], written);
  if (field === 'A_Expr') return regrouped(value as A_Expr, written);
  if (field === 'FuncCall') readCall(value as FuncCall, written);
  else if (field === 'typeName' || field === 'TypeName') readType(value as TypeName, written);
  else if (field === 'ColumnDef') spellColumn(value as ColumnDef, written);
  else if (field === 'CreateStmt') spellPartitionColumns(value as CreateStmt, written);
  else if (field === 'RenameStmt') spellNewName(value as RenameStmt, written);
  else if (field === 'SelectStmt' || field === 'larg' || field === 'rarg') {
    const { targetList = [] } = value as { targetList?: { ResTarget: ResTarget }[] };
    for (const { ResTarget: target } of targetList) spellTarget(target, written);
  }
  return value;
}

/** Changes, in place, a tree that the grammar has just made of `sql` into what Spark means by the text. */
export function amendSparkTree(tree: Node, sql: string): void {
  const written = new WrittenTokens(sql);
  const visit = (syntax: Record<string, unknown>): void => {
    for (const [field, value] of Object.entries(syntax)) {
      if (typeof value !== 'object' || value === null) continue;
      visit(value as Record<string, unknown>);
      syntax[field] = amended(field, value, written);
    }
  };
  visit(tree);
}
