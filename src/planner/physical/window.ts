import { aggregateById } from '../../catalog/functions/registry.js';
import type { WindowCall } from '../logical/window.js';

const NEVER_NULL = ['row_number', 'rank', 'dense_rank', 'percent_rank', 'cume_dist'];

/** Any frame may be empty, so only ranks and counts always have a value. */
export function callIsNullable({ fn }: WindowCall): boolean {
  if (typeof fn === 'string') return !NEVER_NULL.includes(fn);
  const { computed } = aggregateById(fn.aggregate);
  return computed.by !== 'accumulator' || !['count', 'countRows'].includes(computed.accumulator);
}
