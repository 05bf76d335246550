// Cuts a remote table into ranges of one column. The bounds only place the cuts: every row is in exactly one range.
import { SqlError } from '../../../catalog/errors.js';
import { STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import { quoteName } from '../../../catalog/identifiers.js';
import { typeName } from '../../../catalog/types/names.js';
import { parseText } from '../../../catalog/types/text.js';
import { FLOAT8, INT8, isFloat, isInteger, type SqlType } from '../../../catalog/types/type.js';
import { joined, parameter, type RemoteSql } from '../../../planner/physical/scans/remote-filters.js';
import { badOption, type Partitioning } from './options.js';

type Point = number | bigint;

function boundOf(text: string, name: string, type: SqlType): Point {
  try {
    if (!/inf|nan/i.test(text)) return parseText(text, type, STORED_ENVIRONMENT) as Point;
  } catch (error) {
    throw badOption(`${name} is not valid: ${SqlError.from(error).message}`);
  }
  throw badOption(`${name} must be finite`);
}

/** In rising order, and distinct. */
function cutsBetween(lower: Point, upper: Point, count: number, type: SqlType): Point[] {
  const cut = (i: number): Point => {
    if (isFloat(type)) return Number(lower) * (1 - i / count) + Number(upper) * (i / count);
    const exact = BigInt(lower) + ((BigInt(upper) - BigInt(lower)) * BigInt(i)) / BigInt(count);
    return typeof lower === 'number' ? Number(exact) : exact;
  };
  const cuts: Point[] = [];
  for (let i = 1; i < count; i++) if (cut(i) > (cuts.at(-1) ?? lower)) cuts.push(cut(i));
  return cuts;
}

/** A condition for each range, which is empty when there is only one. */
export function rangeConditions(column: { name: string; type: SqlType }, partitioning: Partitioning): RemoteSql[] {
  const type = isInteger(column.type) ? INT8 : isFloat(column.type) ? FLOAT8 : column.type;
  if (!['int8', 'float8', 'numeric', 'date', 'timestamp', 'timestamptz'].includes(type.kind)) {
    throw badOption(
      `partitionColumn must be a number, a date or a timestamp, but "${column.name}" is ${typeName(type)}`,
    );
  }
  const boundType: SqlType = type.kind === 'numeric' ? { kind: 'numeric', precision: 38, scale: type.scale } : type;
  const [lower, upper] = [
    boundOf(partitioning.lower, 'lowerBound', boundType),
    boundOf(partitioning.upper, 'upperBound', boundType),
  ];
  if (lower > upper) throw badOption('lowerBound is above upperBound');
  const cuts = cutsBetween(lower, upper, partitioning.count, type).map((cut) => parameter(cut, boundType));
  const name = quoteName(column.name);
  if (cuts.length === 0) return [[]];
  // NaN is above every number, so the last range has it.
  return [
    [`(${name} < `, cuts[0], ` OR ${name} IS NULL)`],
    ...cuts.map((cut, i) =>
      joined([[`${name} >= `, cut], ...(i + 1 < cuts.length ? [[`${name} < `, cuts[i + 1]]] : [])], ' AND '),
    ),
  ];
}
