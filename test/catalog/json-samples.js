// Seeded SQL expressions over JSON. The few keys and values make paths, containment and repeats likely to meet.
import { quote } from './oracle.js';

const KEYS = ['"a"', '"b"', '"ab"', '"0"', '"é"', '""', '"\\u0061"', '"q\\""'];
const SCALARS = [
  '0',
  '1',
  '1.0',
  '-1.50',
  '10',
  '1e1',
  'true',
  'null',
  '"a"',
  '"b"',
  '"\\u00e9\\n"',
  '"]},\\\\"',
  '"😀"',
];
const STEPS = ['a', 'a', 'b', 'ab', 'é', '', 'q"', '0', '0', '1', '-1', '-2', '7', '-7'];
const SQL_VALUES = [
  '1',
  '-2.50',
  "'NaN'::float8",
  '1e20::float8',
  'true',
  `'a"\\é'::text`,
  "date '2024-02-29'",
  "timestamptz '2024-07-01 12:00:00.5+00'",
  "interval '1 day 2 hours'",
  'ARRAY[1, NULL]',
  "ROW(1, 'x'::text)",
  `'{"b": 1,  "a": 1e1}'::json`,
  `'[null]'::jsonb`,
  'NULL::int',
];

export function jsonSamples(random) {
  const pick = (items) => items[random(items.length)];
  const some = (most, make) => Array.from({ length: random(most + 1) }, make);
  const space = () => pick(['', '', '', ' ', '\n\t']);
  function text(depth = 3) {
    const shape = depth === 0 ? 0 : random(depth === 3 ? 7 : 4);
    if (shape === 0 || (shape === 3 && depth < 3)) return pick(SCALARS);
    const child = () => space() + text(depth - 1) + space();
    return shape % 2 ? `[${some(3, child)}]` : `{${some(4, () => `${space()}${pick(KEYS)}${space()}:${child()}`)}}`;
  }
  const typed = (kind, depth) => `${quote(space() + text(depth) + space())}::${kind}`;
  const step = () => quote(pick(STEPS));
  const steps = (most = 3) => `ARRAY[${some(most, () => (random(20) ? step() : 'NULL'))}]::text[]`;
  const index = () => random(7) - 3;
  const flag = () => pick(['', ', true', ', false']);
  const value = () => pick(SQL_VALUES);
  const rows = (...columns) => `(VALUES ${[0, 1, 2].map((n) => `(${n}, ${columns.map((column) => column())})`)}) t`;
  const sameType = () => {
    const chosen = value();
    return () => `CASE WHEN ${random(4) > 0} THEN ${chosen} END`;
  };

  const ofEither = (kind) => [
    () => `${typed(kind)} ${pick(['->', '->>'])} ${pick([step, index])()}`,
    // For an empty path, PostgreSQL keeps the space before a scalar.
    () => `${quote(text())}::${kind} ${pick(['#>', '#>>'])} ${steps()}`,
    () => `${kind}_extract_path${pick(['', '_text'])}(${typed(kind)}, ${[step(), ...some(1, step)]})`,
    () => `${kind}_${pick(['typeof', 'array_length', 'strip_nulls'])}(${typed(kind)})`,
    () => `to_${kind}(${value()})`,
    () => `${kind}_build_array(${some(3, value)})`,
    () => `${kind}_build_object(${some(2, () => [pick([step, step, value])().replace('NULL::int', '0'), value()])})`,
    () => `${kind}_object(${[steps(4), ...some(1, () => steps(1))]})`,
    () => `(SELECT ${kind}_agg(column2 ORDER BY column1) FROM ${rows(sameType())})`,
    () => `(SELECT ${kind}_object_agg(column2, column3 ORDER BY column1) FROM ${rows(step, sameType())})`,
    () => `(SELECT array_agg(ARRAY[key, value::text]) FROM ${kind}_each${pick(['', '_text'])}(${typed(kind)}))`,
    () => `(SELECT array_agg(value::text) FROM ${kind}_array_elements${pick(['', '_text'])}(${typed(kind)}))`,
    () => `(SELECT array_agg(k) FROM ${kind}_object_keys(${typed(kind)}) k)`,
  ];
  const jsonb = (depth) => typed('jsonb', depth);
  return [
    ...ofEither('json'),
    ...ofEither('jsonb'),
    () => `${jsonb()} @> ${jsonb(random(3))}`,
    () => `${jsonb(1)} <@ ${jsonb(2)}`,
    () => `${jsonb()} ? ${step()}`,
    () => `${jsonb()} ${pick(['?|', '?&'])} ${steps(2)}`,
    () => `${jsonb()} || ${jsonb()}`,
    () => `${jsonb()} - ${pick([step, steps, index])()}`,
    () => `${jsonb()} #- ${steps()}`,
    () => `jsonb_${pick(['set', 'insert'])}(${jsonb()}, ${steps(2)}, ${jsonb(1)}${flag()})`,
    () =>
      `jsonb_set_lax(${jsonb()}, ${steps(2)}, NULL, true, '${pick(['delete_key', 'return_target', 'raise_exception', 'use_json_null', 'x'])}')`,
    () => `jsonb_pretty(${jsonb()})`,
    () => `row_to_json(ROW(${value()}, ${value()})${flag()})`,
    () =>
      `array_to_json(ARRAY[${[sameType()].flatMap((same) => [same(), same()])}]${flag()})`.replaceAll(
        'ARRAY[1, NULL]',
        '3',
      ),
  ];
}
