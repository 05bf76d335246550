// The signatures of the window functions. Their work is the window operator's.
import { FLOAT8, INT4, INT8 } from '../types/type.js';
import { type Family, firstArgumentType } from './define.js';
import type { Signature } from './definition.js';

/** The example shows a call's results for four rows, in their order. */
function define(
  name: string,
  doc: string,
  [call, results]: [string, string],
  returns: Signature['returns'],
  ...overloads: Signature['params'][]
): Signature[] {
  const rows = `SELECT x, ${call} OVER (ORDER BY x) w FROM unnest(ARRAY[5, 7, 7, 9]) x`;
  const examples = [[`(SELECT array_agg(w ORDER BY x, w) FROM (${rows}))`, results] as const];
  return overloads.map((params) => ({ name, params, returns, doc, examples }));
}

const SHIFTS: Signature['params'][] = [['any'], ['any', 'int4'], ['same', 'int4', 'same']];

// prettier-ignore
export const WINDOWS: Family<Signature> = {
  title: 'Window functions',
  functions: [
    define('row_number', "The row's place in its partition, from 1.", ['row_number()', '{1,2,3,4}'], INT8, []),
    define('rank', 'The place of the first of its peers.', ['rank()', '{1,2,2,4}'], INT8, []),
    define('dense_rank', 'The rank, without gaps.', ['dense_rank()', '{1,2,2,3}'], INT8, []),
    define('percent_rank', 'The rank as a fraction, from 0 to 1.', ['3 * percent_rank()', '{0,1,1,3}'], FLOAT8, []),
    define('cume_dist', 'The share of the rows that are before it or its peers.', ['cume_dist()', '{0.25,0.75,0.75,1}'], FLOAT8, []),
    define('ntile', 'Which of so many equal parts of the partition holds the row.', ['ntile(2)', '{1,1,2,2}'], INT4, ['int4']),
    define('lag', 'The value so many rows before (1), or a default (NULL).', ['lag(x, 1, 0)', '{0,5,7,7}'], firstArgumentType, ...SHIFTS),
    define('lead', 'The value so many rows after (1), or a default (NULL).', ['lead(x)', '{7,7,9,NULL}'], firstArgumentType, ...SHIFTS),
    define('first_value', 'The value at the first row of the frame.', ['first_value(x)', '{5,5,5,5}'], firstArgumentType, ['any']),
    define('last_value', 'The value at the last row of the frame.', ['last_value(x)', '{5,7,7,9}'], firstArgumentType, ['any']),
    define('nth_value', 'The value at the nth row of the frame.', ['nth_value(x, 2)', '{NULL,7,7,7}'], firstArgumentType, ['any', 'int4']),
  ].flat(),
};
