// What the tables of `pg_catalog` have beyond their columns: `tableoid`, `xmin`, and `oid` as a primary key.
import { OID, XID } from '../../../catalog/types/system/types.js';
import { type Column, type Expr, ifElse, isNull, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { VisibleColumn, VisibleTable } from '../scope.js';

interface SystemTable {
  readonly oid: number;
  /** The first is never NULL, and so tells a row of the table from the padding of an outer join. */
  readonly columns: readonly Column[];
}

/** By statement, and then by the id of a table's first column. */
const TABLES = new WeakMap<Binding['statement'], Map<number, SystemTable>>();

export function noteSystemTable(table: SystemTable, { statement }: Binding): void {
  TABLES.set(statement, (TABLES.get(statement) ?? new Map<number, SystemTable>()).set(table.columns[0].id, table));
}

const tableStartedBy = (first: Expr, { statement }: Binding): SystemTable | undefined =>
  first.kind === 'column' ? TABLES.get(statement)?.get(first.id) : undefined;

/** The other columns of the table that has this as its `oid`. */
export function columnsDecidedBy(key: Expr, binding: Binding): readonly Column[] {
  const [first, ...others] = tableStartedBy(key, binding)?.columns ?? [];
  return others.length > 0 && first.name === 'oid' ? others : [];
}

/** For a name that is no ordinary column. Undefined unless exactly one of the tables has it. */
export function systemColumn(
  name: string,
  tables: readonly VisibleTable[],
  binding: Binding,
): VisibleColumn | undefined {
  if (name !== 'tableoid' && name !== 'xmin') return undefined;
  const found = tables.flatMap(({ columns }) => {
    const first = columns.at(0)?.expr;
    const table = first && tableStartedBy(first, binding);
    if (!table) return [];
    // Rows are made for each statement, so a tool that looks for changed ones must take them all as new.
    const transaction = BigInt.asUintN(32, binding.environment.connection?.transactionId ?? 0n);
    const value = name === 'xmin' ? literal(transaction, XID) : literal(BigInt(table.oid), OID);
    return [ifElse(isNull(first), literal(null, value.type), value)];
  });
  return found.length === 1 ? { name, expr: found[0] } : undefined;
}
