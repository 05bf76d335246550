import {
  FLEXIBLE_NUMERIC,
  FLOAT8,
  MAX_PRECISION,
  numeric,
  sameType,
  type SqlType,
  TEXT,
  TIMESTAMP,
} from '../../../catalog/types/type.js';

/** The type for a column whose parts were inferred as `a` and as `b`. */
export function widerType(a: SqlType, b: SqlType): SqlType {
  if (sameType(a, b)) return a;
  const areAmong = (...kinds: string[]): boolean => kinds.includes(a.kind) && kinds.includes(b.kind);
  if (areAmong('date', 'timestamp')) return TIMESTAMP;
  if (!areAmong('int8', 'numeric')) return areAmong('int8', 'numeric', 'float8') ? FLOAT8 : TEXT;
  const numerics = [a, b].filter((type) => type.kind === 'numeric');
  const isWide = numerics.some(({ precision, flexible }) => precision === MAX_PRECISION && !flexible);
  return isWide ? numeric(MAX_PRECISION, Math.max(...numerics.map(({ scale }) => scale))) : FLEXIBLE_NUMERIC;
}
