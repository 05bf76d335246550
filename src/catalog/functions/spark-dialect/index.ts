// The bodies of functions whose names PostgreSQL has too, as Spark's dialect runs them. docs/spark.md documents them.
import type { ScalarFunction } from '../definition.js';
import { ARRAY_MEANINGS } from './arrays.js';
import { JSON_MEANINGS } from './json.js';
import { MATH_MEANINGS } from './math.js';
import { NUMBER_FORMAT_MEANINGS } from './number-formats.js';
import { REGEX_MEANINGS } from './regex.js';
import { STRING_MEANINGS } from './strings.js';

const BY_NAME = new Map(
  [ARRAY_MEANINGS, JSON_MEANINGS, MATH_MEANINGS, NUMBER_FORMAT_MEANINGS, REGEX_MEANINGS, STRING_MEANINGS]
    .flatMap((meanings) => Object.entries(meanings))
    .flatMap(([names, overloads]) =>
      names
        .split(' ')
        .map((name): [string, ScalarFunction[]] => [
          name,
          overloads.map((overload) => ({ ...overload, name: `spark.${name}`, doc: '', examples: [] })),
        ]),
    ),
);

/** Plans can refer to them, but no name in PostgreSQL's dialect does. */
export const SPARK_DIALECT_FUNCTIONS: readonly ScalarFunction[] = [...BY_NAME.values()].flat();

export const sparkScalarsNamed = (name: string): readonly ScalarFunction[] => BY_NAME.get(name) ?? [];
