// The system columns that tools select from the tables of `pg_catalog`: `tableoid` and `xmin`.
import { OID, XID } from '../../../catalog/types/system-types.js';
import { type Column, ifElse, isNull, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { VisibleColumn, VisibleTable } from '../scope.js';

/** By statement, and then by the id of a table's first column. */
const TABLE_OIDS = new WeakMap<Binding['statement'], Map<number, number>>();

/** That column is never NULL, and so tells a row of the table from the padding of an outer join. */
export function noteSystemTable(first: Column, oid: number, { statement }: Binding): void {
  TABLE_OIDS.set(statement, (TABLE_OIDS.get(statement) ?? new Map<number, number>()).set(first.id, oid));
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
    const oid = first?.kind === 'column' && TABLE_OIDS.get(binding.statement)?.get(first.id);
    if (!oid) return [];
    // Rows are made for each statement, so a tool that looks for changed ones must take them all as new.
    const transaction = BigInt.asUintN(32, binding.environment.connection?.transactionId ?? 0n);
    const value = name === 'xmin' ? literal(transaction, XID) : literal(BigInt(oid), OID);
    return [ifElse(isNull(first), literal(null, value.type), value)];
  });
  return found.length === 1 ? { name, expr: found[0] } : undefined;
}
