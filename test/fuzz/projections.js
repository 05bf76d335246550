import { INEXACT_FORMS } from './forms.js';
import { TABLE_SIZES } from './tables.js';
import { TYPE_NAMES } from './types.js';

const COMMON_TYPES = ['bool', 'bool', 'int4', 'int8', 'numeric', 'numeric', 'float8', 'text', 'text', 'text'];

/** Expressions over one table, with their own column names: a few rows if they can fail, else all. */
export function projection(sources) {
  const { random, expressions } = sources;
  const { sql: table, scope, alias } = sources.table('large');
  expressions.mayFail = random.chance(60);
  const pickType = () => random.pick(random.chance(40) ? COMMON_TYPES : TYPE_NAMES);
  const outputs = random.several(1, expressions.mayFail ? 3 : 5, () =>
    expressions.of(pickType(), scope, random.between(1, 3)),
  );
  if (expressions.mayFail && random.chance(25)) {
    const [inexact, forms] = random.pick(Object.entries(INEXACT_FORMS));
    const output = {
      sql: `(${expressions.fill(forms, 'inexact', scope, 1)})`,
      type: inexact === 'float' ? 'float8' : 'numeric',
      inexact,
    };
    expressions.made.push(output);
    outputs.push(output);
  }
  outputs.unshift({ sql: `${alias}.id`, type: 'int4' });
  const ids = expressions.mayFail ? random.several(1, 4, () => random.between(1, TABLE_SIZES.large)) : undefined;
  const sql = `SELECT ${outputs.map((output) => output.sql).join(', ')} FROM ${table}${ids ? ` WHERE id IN (${ids})` : ''}`;
  return { shape: 'projection', sql, outputs, table, ids };
}
