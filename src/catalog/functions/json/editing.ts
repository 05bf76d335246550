import { SqlError } from '../../errors.js';
import { invalidArgument } from '../../types/errors.js';
import { parseJson, quoteJson, toJsonb } from '../../types/json/json.js';
import { isScalar, itemsOf, type Member, membersOf } from '../../types/json/scanner.js';
import { JSONB } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, type Overload, plain } from '../define.js';
import type { Body, Signature } from '../definition.js';
import { compact, forBoth, indexIn, jsonbArray, jsonbObject, textArraysAt, textsOf } from './forms.js';

function concatenate(left: string, right: string): string {
  const [a, b] = [membersOf(left), membersOf(right)];
  if (a && b) return jsonbObject([...a, ...b]);
  return jsonbArray([...(itemsOf(left) ?? [left]), ...(itemsOf(right) ?? [right])]);
}

function withoutKeys(text: string, keys: readonly (string | null)[]): string {
  if (isScalar(text)) throw invalidArgument('cannot delete from scalar');
  const members = membersOf(text);
  if (members) return jsonbObject(members.filter(([key]) => !keys.includes(key)));
  const strings = new Set(keys.flatMap((key) => (key === null ? [] : quoteJson(key))));
  return jsonbArray((itemsOf(text) ?? []).filter((item) => !strings.has(item)));
}

function withoutItem(text: string, index: number): string {
  const items = itemsOf(text);
  if (!items) throw invalidArgument(`cannot delete from ${isScalar(text) ? 'scalar' : 'object using integer index'}`);
  return jsonbArray(index < -items.length ? items : items.toSpliced(index, 1));
}

/** What stands at the end of a path afterwards. */
interface Edit {
  readonly ifPresent: (part: string, isField: boolean) => string[];
  readonly ifMissing: readonly string[];
}

function editAt(text: string, path: readonly (string | null)[], level: number, edit: Edit): string {
  const step = path[level];
  if (step === null) throw new SqlError('22004', `path element at position ${level + 1} is null`);
  const isLast = level === path.length - 1;
  const replacing = (part: string | undefined, isField: boolean): readonly string[] => {
    if (part === undefined) return isLast ? edit.ifMissing : [];
    return isLast ? edit.ifPresent(part, isField) : [editAt(part, path, level + 1, edit)];
  };

  const members = membersOf(text);
  if (members) {
    const values = replacing(members.find(([key]) => key === step)?.[1], true);
    return jsonbObject([...members.filter(([key]) => key !== step), ...values.map((value): Member => [step, value])]);
  }
  const items = itemsOf(text);
  if (!items) return text;
  const index = indexIn(step);
  if (index === undefined)
    throw new SqlError('22P02', `path element at position ${level + 1} is not an integer: "${step}"`);
  const part = items.at(index);
  return jsonbArray(items.toSpliced(index, part === undefined ? 0 : 1, ...replacing(part, false)));
}

function editPath(text: string, path: readonly Value[], verb: 'set' | 'delete', edit: Edit): string {
  if (path.some(Array.isArray)) throw new SqlError('2202E', 'wrong number of array subscripts');
  if (isScalar(text)) throw invalidArgument(`cannot ${verb} path in scalar`);
  const staysEmpty = (text === '{}' || text === '[]') && edit.ifMissing.length === 0;
  return path.length === 0 || staysEmpty ? text : editAt(text, textsOf(path), 0, edit);
}

const deletePath = (text: string, path: Value[]): string =>
  editPath(text, path, 'delete', { ifPresent: () => [], ifMissing: [] });

const setPath = (text: string, path: Value[], value: string, creates = true): string =>
  editPath(text, path, 'set', { ifPresent: () => [value], ifMissing: creates ? [value] : [] });

function insertAt(text: string, path: Value[], value: string, after = false): string {
  const ifPresent = (part: string, isField: boolean): string[] => {
    if (!isField) return after ? [part, value] : [value, part];
    throw new SqlError('22023', 'cannot replace existing key', {
      hint: 'Try using the function jsonb_set to replace key value.',
    });
  };
  return editPath(text, path, 'set', { ifPresent, ifMissing: [value] });
}

function setPathLax(
  text: string | null,
  path: Value[] | null,
  value: string | null,
  creates: boolean | null = true,
  onNull: string | null = 'use_json_null',
): string | null {
  if (text === null || path === null || creates === null) return null;
  if (onNull !== null && (value !== null || onNull === 'use_json_null'))
    return setPath(text, path, value ?? 'null', creates);
  if (onNull === 'delete_key') return deletePath(text, path);
  if (onNull === 'return_target') return text;
  if (onNull === 'raise_exception') throw new SqlError('22004', 'JSON value must not be null');
  throw invalidArgument(
    'null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"',
  );
}

/** One overload for each number of the optional parameters. */
const pathSetters = (optional: Signature['params'], body: Body, traits?: Partial<Overload>): Overload[] =>
  Array.from({ length: optional.length + 1 }, (_, count) =>
    plain(['jsonb', 'array', 'jsonb', ...optional.slice(0, count)], JSONB, body, { ...textArraysAt(1), ...traits }),
  );

const stripNulls = (text: string): string => compact(parseJson(text), ({ kind }) => kind !== 'null');

const DOCUMENT = `'{"a": [1, 2], "b": 3}'`;

// prettier-ignore
export const JSON_EDITING = family(
  'Changing JSON',
  define('||', 'Merges two objects, and joins anything else as arrays.',
    { [`${DOCUMENT}::jsonb || '{"a": 0}'`]: '{"a": 0, "b": 3}', "'[1]'::jsonb || '2'::jsonb": '[1, 2]' },
    plain(['jsonb', 'jsonb'], JSONB, concatenate)),
  define('-', 'Removes keys from an object, or strings or the item at an index from an array.',
    { [`${DOCUMENT}::jsonb - 'a'`]: '{"b": 3}', "'[1, 2, 3]'::jsonb - -1": '[1, 2]' },
    plain(['jsonb', 'text'], JSONB, (text, key) => withoutKeys(text, [key])),
    plain(['jsonb', 'array'], JSONB, (text, keys) => withoutKeys(text, textsOf(keys)), textArraysAt(1)),
    plain(['jsonb', 'int4'], JSONB, withoutItem)),
  define('#-', 'Removes the value at a path.', { [`${DOCUMENT}::jsonb #- '{a,0}'`]: '{"a": [2], "b": 3}' },
    plain(['jsonb', 'array'], JSONB, deletePath, textArraysAt(1))),
  define('jsonb_set', 'Replaces the value at a path. Unless told `false`, it adds one whose last step is missing.',
    { [`jsonb_set(${DOCUMENT}, '{a,9}', 'true')`]: '{"a": [1, 2, true], "b": 3}' }, ...pathSetters(['boolean'], setPath)),
  define('jsonb_set_lax', 'The same, with a choice for a NULL value: use_json_null, delete_key, return_target or raise_exception.',
    { [`jsonb_set_lax(${DOCUMENT}, '{a}', NULL, true, 'delete_key')`]: '{"b": 3}' },
    ...pathSetters(['boolean', 'text'], setPathLax, { nulls: 'custom' })),
  define('jsonb_insert', 'Adds a new field, or an item before the one at the path, or with `true` after it.',
    { [`jsonb_insert(${DOCUMENT}, '{a,1}', '0')`]: '{"a": [1, 0, 2], "b": 3}' }, ...pathSetters(['boolean'], insertAt)),
  forBoth((kind) => define(`${kind}_strip_nulls`, 'Removes the fields that are null, at any depth.',
    { [`${kind}_strip_nulls('[{"a": null}]')`]: '[{}]' },
    plain([kind], { kind }, kind === 'json' ? stripNulls : (text) => toJsonb(stripNulls(text))))),
);
