// The parts of a value that the kernel has checked.
import { itemsOf, type Member, membersOf } from '../../../catalog/types/json/scanner.js';

const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;

export const isNonFiniteWord = (text: string): boolean => text === 'NaN' || text === 'Infinity' || text === '-Infinity';

/** Python writes NaN and Infinity bare. In quotes they are JSON. */
export const strictJson = (text: string): string =>
  /NaN|Infinity/.test(text)
    ? text.replace(STRING_OR_NON_FINITE, (part) => (part[0] === '"' ? part : `"${part}"`))
    : text;

export const members = (object: string): Member[] => membersOf(object) ?? (membersOf(strictJson(object)) as Member[]);

export const items = (array: string): string[] => itemsOf(array) ?? (itemsOf(strictJson(array)) as string[]);
