import { SqlError } from '../../errors.js';
import { isText, type SqlType, structOf, type StructType } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, plain, SEES_NULLS, TOTAL_OR_NULL } from '../define.js';
import type { Argument } from '../definition.js';
import type { List } from './elements.js';
import { bounded } from './limits.js';

const VARIADIC = { ...SEES_NULLS, variadic: true } as const;

export const numberedType = (args: readonly Argument[]): SqlType =>
  structOf(args.map(({ type }, i) => ({ field: `col${i + 1}`, type })));

function namedType(args: readonly Argument[]): SqlType {
  if (args.length % 2 === 1) throw new SqlError('42883', 'named_struct takes a value for each name');
  return structOf(
    Array.from({ length: args.length / 2 }, (_, i) => {
      const [name, value] = args.slice(2 * i);
      if (isText(name.type) && typeof name.constant === 'string') return { field: name.constant, type: value.type };
      throw new SqlError('42804', 'the names in named_struct must be string constants');
    }),
  );
}

const fieldType = ([struct, index]: readonly Argument[]): SqlType =>
  (struct.type as StructType).fields[index.constant as number].type;

// prettier-ignore
export const STRUCTS = family(
  'Structs',
  define('struct', 'A struct of its arguments. A field is named after its column, or else `col1`, `col2` and so on.',
    { "(struct(4, 'b')).col2": 'b' },
    plain([], structOf([]), () => []),
    plain(['any'], numberedType, (...fields: Value[]) => bounded(fields), VARIADIC)),
  define('named_struct', 'A struct from names and values in turn.', { "(named_struct('x', 4, 'y', 5)).y": '5' },
    plain(['any'], namedType, (...items: Value[]) => bounded(items.filter((_, i) => i % 2 === 1)), VARIADIC)),
  define('.', 'Serves `s.name` and `(s).name`: a field, by the index that the name stands for.', { '(ROW(4, 5)).f2': '5' },
    plain(['struct', 'int4'], fieldType, (struct: List, index: number) => struct[index], TOTAL_OR_NULL)),
);
