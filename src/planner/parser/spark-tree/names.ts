// The grammar folds names. Those that a statement gives to columns get their case back.
import type { ColumnDef, CreateStmt, Node, RenameStmt, ResTarget } from 'libpg-query';
import { MARKER_SCHEMA } from '../markers.js';
import type { WrittenTokens } from './written-tokens.js';

const textOf = (node: Node | undefined): string | undefined =>
  node && 'String' in node ? node.String.sval : undefined;

export function spellTarget(target: ResTarget, written: WrittenTokens): void {
  const { name, val, location } = target;
  if (name !== undefined) {
    const mentions = written
      .itemFrom(written.indexAt(location))
      .slice(1)
      .filter((i) => written.spelling(i, name));
    const alias =
      mentions.find((i) => written.textAt(i - 1) === 'as') ?? mentions.find((i) => written.textAt(i - 1) !== '.');
    target.name = written.spelling(alias ?? NaN, name) ?? name;
  } else if (val && 'ColumnRef' in val) {
    const { fields = [], location: start } = val.ColumnRef;
    const column = textOf(fields.at(-1));
    target.name = column && written.spelling(written.indexAt(start) + 2 * (fields.length - 1), column);
  }
}

export function spellColumn(column: ColumnDef, written: WrittenTokens): void {
  column.colname &&= written.spelling(written.indexAt(column.location), column.colname) ?? column.colname;
}

/** See markers.ts. */
export function spellPartitionColumns({ options = [] }: CreateStmt, written: WrittenTokens): void {
  for (const option of options) {
    const column = 'DefElem' in option && option.DefElem.defnamespace === MARKER_SCHEMA ? option.DefElem : {};
    column.defname &&= written.spelling(written.indexAt(column.location) + 2, column.defname) ?? column.defname;
  }
}

export function spellNewName(rename: RenameStmt, written: WrittenTokens): void {
  if (rename.renameType === 'OBJECT_COLUMN')
    rename.newname &&= written.spelling(written.last, rename.newname) ?? rename.newname;
}

export const spelledList = (names: readonly Node[], written: WrittenTokens): Node[] =>
  written.spellingsOfList(names.map((name) => textOf(name) ?? '')).map((sval) => ({ String: { sval } }));
