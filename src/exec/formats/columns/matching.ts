// Which of a file's columns a table's is, and whether it can be read as that.
import { isInteger, isText, scaleOf, type SqlType } from '../../../catalog/types/type.js';

interface Named {
  readonly name: string;
}

const INTEGER_DIGITS: Record<string, number> = { int2: 5, int4: 10, int8: 19 };

/** Text that is read as JSON is checked then. */
const HOLD_TEXT = ['text', 'json', 'jsonb', 'unknown'];

export const wholeDigits = (type: SqlType): number =>
  type.kind === 'numeric' ? type.precision - type.scale : INTEGER_DIGITS[type.kind];

/** The widenings after which a value is laid out in another way altogether. */
export const changesKind = ({ kind }: SqlType, wanted: SqlType): boolean =>
  wanted.kind === 'float8' ? kind === 'int2' || kind === 'int4' : wanted.kind === 'timestamp' && kind === 'date';

/** Whether every value of `stored` is a value of `wanted`. */
export function widens(stored: SqlType, wanted: SqlType): boolean {
  if (changesKind(stored, wanted)) return true;
  if (wanted.kind === 'numeric' ? stored.kind === 'numeric' || isInteger(stored) : isInteger(stored)) {
    return wholeDigits(wanted) >= wholeDigits(stored) && scaleOf(wanted) >= scaleOf(stored);
  }
  if (stored.kind === 'uuid' && isText(wanted)) return true;
  if (HOLD_TEXT.includes(stored.kind)) return isText(wanted) || HOLD_TEXT.includes(wanted.kind);
  return stored.kind === wanted.kind || (stored.kind === 'float4' && wanted.kind === 'float8');
}

/** The item of exactly this name, or else one that differs in case. */
export function named<Item extends Named>(items: readonly Item[], name: string): Item | undefined {
  const folded = name.toLowerCase();
  return items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === folded);
}

/** For each declared column that none of the files has. Later files may bring it, but a name is more often misspelt. */
export function missingColumnNotices(declared: readonly Named[], files: Iterable<readonly Named[]>): string[] {
  let missing = declared;
  for (const stored of files) {
    missing = missing.filter(({ name }) => !named(stored, name));
    if (missing.length === 0) break;
  }
  return missing.map(({ name }) => `no file has a column "${name}", so it is NULL in all of their rows`);
}
