// `tableoid`, which tools select from the tables of `pg_catalog` to say what kind of object a row is.
import { OID } from '../../../catalog/types/system-types.js';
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
  if (name !== 'tableoid') return undefined;
  const found = tables.flatMap(({ columns }) => {
    const first = columns.at(0)?.expr;
    const oid = first?.kind === 'column' && TABLE_OIDS.get(binding.statement)?.get(first.id);
    return oid ? [ifElse(isNull(first), literal(null, OID), literal(BigInt(oid), OID))] : [];
  });
  return found.length === 1 ? { name, expr: found[0] } : undefined;
}
