import { SqlError } from '../../../catalog/errors.js';
import type { SqlType } from '../../../catalog/types/type.js';
import { FLOAT_OVERFLOW, NUMERIC_OVERFLOW } from '../../codegen/aggregates/states.js';
import type { Vector } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';

/** Sums are kept in more bits than their type has, and checked against it as they leave. */
export function fitSums({ core, memory }: Scope, { data }: Vector, type: SqlType, rows: number): void {
  if (type.kind === 'numeric') {
    const bound = 10n ** BigInt(type.precision);
    if (core.anyReaches(data, rows, BigInt.asIntN(64, bound), bound >> 64n))
      throw new SqlError('22003', NUMERIC_OVERFLOW);
  } else if (type.kind === 'float4') {
    for (let at = data >> 3; at < (data >> 3) + rows; at++) {
      const sum = Math.fround(memory.f64[at]);
      if (Number.isFinite(memory.f64[at]) && !Number.isFinite(sum)) throw new SqlError('22003', FLOAT_OVERFLOW);
      memory.f64[at] = sum;
    }
  }
}
