// What the functions of the two JSON types have in common.
import { type Json, quoteJson } from '../../types/json/json.js';
import type { Member } from '../../types/json/scanner.js';
import { compareJsonbKeys } from '../../types/json/jsonb.js';
import { arrayOf, dimensionsOf, type SqlType, TEXT, withDimensions } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { Argument } from '../definition.js';

export type JsonKind = 'json' | 'jsonb';

export const JSON_KINDS = ['json', 'jsonb'] as const;

/** Defines `json_x` and `jsonb_x`, whose names, docs and examples the callback words. */
export const forBoth = <Member>(define: (kind: JsonKind) => readonly Member[]): Member[] => JSON_KINDS.flatMap(define);

const asTextArray = (type: SqlType): SqlType => withDimensions(arrayOf(TEXT), Math.max(1, dimensionsOf(type)));

/** The trait for an overload whose arguments at these places are text arrays. */
export const textArraysAt = (...places: number[]) => ({
  argumentTypes: (args: readonly Argument[]) =>
    args.map(({ type }, i) => (places.includes(i) ? asTextArray(type) : type)),
});

/** The elements of a text array of any number of dimensions. */
export const textsOf = (array: readonly Value[]): (string | null)[] =>
  array.flatMap((item) => (Array.isArray(item) ? textsOf(item) : (item as string | null)));

/** Undefined for a step of a path that cannot index an array. */
export function indexIn(step: string): number | undefined {
  const index = /^\s*[-+]?\d+$/.test(step) ? Number(step) : NaN;
  return Math.abs(index) < 2 ** 31 ? index : undefined;
}

// The parts of a jsonb are jsonbs themselves, so these two need not look into them.
export const jsonbArray = (items: readonly string[]): string => `[${items.join(', ')}]`;

export function jsonbObject(members: readonly Member[]): string {
  const sorted = [...new Map(members)].sort(([a], [b]) => compareJsonbKeys(a, b));
  return `{${sorted.map(([key, value]) => `${quoteJson(key)}: ${value}`).join(', ')}}`;
}

/** With no spaces, and with only the members that `keeps` accepts. */
export function compact(json: Json, keeps: (member: Json) => boolean = () => true): string {
  if (json.kind === 'string') return quoteJson(json.value);
  if (json.kind === 'array') return `[${json.items.map((item) => compact(item, keeps)).join(',')}]`;
  if (json.kind !== 'object') return json.text;
  const kept = json.entries.filter(([, value]) => keeps(value));
  return `{${kept.map(([key, value]) => `${quoteJson(key)}:${compact(value, keeps)}`).join(',')}}`;
}
