// What information_schema says of a type, from its OID and its modifier, which is -1 for none.
import { builtinTypeByOid } from '../types/system/builtin-types.js';
import { MODIFIER_OFFSET } from '../types/names.js';
import { formatType } from './type-names.js';

type Fact<Result = number> = (oid: number, modifier: number) => Result | null;

const MAX_CHARACTER_BYTES = 4;
const MAX_TEXT_BYTES = 2 ** 30;
const BINARY_DIGITS = new Map(Object.entries({ int2: 16, int4: 32, int8: 64, float4: 24, float8: 53 }));

const fact =
  <Result>(of: (typname: string, modifier: number) => Result | undefined): Fact<Result> =>
  (oid, modifier) =>
    of(builtinTypeByOid(oid)?.typname ?? '', modifier) ?? null;

export const characterLength = fact((name, modifier) => {
  if (modifier === -1) return undefined;
  return /^(bp|var)char$/.test(name) ? modifier - MODIFIER_OFFSET : /^(var)?bit$/.test(name) ? modifier : undefined;
});

export const octetLength = fact((name, modifier) => {
  if (!/^(text|bpchar|varchar)$/.test(name)) return undefined;
  if (modifier === -1) return MAX_TEXT_BYTES;
  return name === 'text' ? undefined : (modifier - MODIFIER_OFFSET) * MAX_CHARACTER_BYTES;
});

export const numericPrecision = fact((name, modifier) =>
  name === 'numeric' && modifier !== -1 ? ((modifier - MODIFIER_OFFSET) >> 16) & 0xffff : BINARY_DIGITS.get(name),
);

export const numericRadix = fact((name) => (BINARY_DIGITS.has(name) ? 2 : name === 'numeric' ? 10 : undefined));

export const numericScale = fact((name, modifier) => {
  if (name === 'numeric' && modifier !== -1) return (modifier - MODIFIER_OFFSET) & 0xffff;
  return /^int[248]$/.test(name) ? 0 : undefined;
});

export const datetimePrecision = fact((name, modifier) => {
  if (!/^(time(stamp)?(tz)?|interval)$/.test(name)) return name === 'date' ? 0 : undefined;
  return (modifier & 0xffff) === 0xffff ? 6 : modifier & 0xffff;
});

export const intervalFields: Fact<string> = (oid, modifier) =>
  /^interval[()\d]* (.*)/.exec(formatType(undefined, oid, modifier) ?? '')?.[1].toUpperCase() ?? null;
