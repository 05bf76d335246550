import type { Accumulator } from '../../../catalog/functions/definition.js';
import { aggregateById } from '../../../catalog/functions/registry.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { AggregateCall } from '../../logical/plan.js';

export const methodOf = (call: Pick<AggregateCall, 'fn'>): Accumulator | 'average' | 'body' => {
  const { computed } = aggregateById(call.fn);
  return computed.by === 'accumulator' ? computed.accumulator : computed.by;
};

/** Counts give 0 for no rows, and every other aggregate gives NULL. */
export const isCount = (call: Pick<AggregateCall, 'fn'>): boolean => ['count', 'countRows'].includes(methodOf(call));

/** No user can sum a `bytea`. One that is summed holds the floats from which `stddev` and the like are made. */
export const sumsMoments = (method: string, type: SqlType): boolean => method === 'sum' && type.kind === 'bytea';

export const mayDependOnOrder = (call: Pick<AggregateCall, 'fn'>): boolean =>
  ['first', 'body'].includes(methodOf(call));
