// What Spark means by syntax that PostgreSQL's grammar gives a tree of another meaning.
import type { A_Expr, FuncCall, Node, TypeName } from 'libpg-query';
import { writtenTypeOf } from '../markers.js';
import type { WrittenTokens } from './written-tokens.js';

const lastName = (names: readonly Node[] | undefined): string => {
  const last = names?.at(-1);
  return (last && 'String' in last && last.String.sval) || '';
};

const builtIn = (name: string): Node[] => ['pg_catalog', name].map((sval) => ({ String: { sval } }));

const DECIMAL_DIGITS = 10;
const NESTED_NAME = /\b(float|timestamp|decimal|dec|numeric)(?=\s*(?:[>,]|not\s+null|comment\b))/gi;
const NESTED_MEANINGS: Partial<Record<string, string>> = { float: 'real', timestamp: 'timestamptz' };

export function readType(type: TypeName, written: WrittenTokens): void {
  const nested = writtenTypeOf(type)?.replace(
    NESTED_NAME,
    (name) => NESTED_MEANINGS[name.toLowerCase()] ?? `decimal(${DECIMAL_DIGITS})`,
  );
  const at = written.indexAt(type.location);
  const word = written.textAt(at) ?? '';
  if (nested !== undefined) type.typmods = [{ A_Const: { sval: { sval: nested } } }];
  else if (word === 'timestamp' && written.textAt(at + (type.typmods ? 4 : 1)) !== 'without')
    type.names = builtIn('timestamptz');
  else if (word === 'float' && written.textAt(at + 1) !== '(') type.names = builtIn('float4');
  else if (['decimal', 'dec', 'numeric'].includes(word))
    type.typmods ??= [{ A_Const: { ival: { ival: DECIMAL_DIGITS } } }];
}

/** In `trim(a, b)`, `ltrim` and `rtrim`, the characters come before the text. */
export function readCall(call: FuncCall, written: WrittenTokens): void {
  const at = written.indexAt(call.location);
  if (call.args?.length !== 2 || !['trim', 'ltrim', 'rtrim'].includes(written.textAt(at) ?? '')) return;
  const isFrom = (i: number): boolean => written.textAt(i) === 'from' && written.textAt(i - 1) !== 'distinct';
  if (!written.itemFrom(at + 2).some(isFrom)) call.args.reverse();
}

/** PostgreSQL gives these one precedence. `#` stands for Spark's `^`. */
const PRECEDENCE: Partial<Record<string, number>> = { '|': 1, '#': 2, '&': 3, '<<': 4, '>>': 4, '>>>': 4, '||': 5 };

const precedenceOf = ({ kind, name, lexpr }: A_Expr): number =>
  kind === 'AEXPR_OP' && lexpr ? (PRECEDENCE[lastName(name)] ?? NaN) : NaN;

/** Turns `(a | b) & c`, where the parentheses are the grammar's own, into `a | (b & c)`. */
export function regrouped(outer: A_Expr, written: WrittenTokens): A_Expr {
  const inner = outer.lexpr && 'A_Expr' in outer.lexpr ? outer.lexpr.A_Expr : undefined;
  const depthOf = ({ location }: A_Expr): number => written.depthAt(written.indexAt(location));
  if (!inner || !(precedenceOf(inner) < precedenceOf(outer)) || depthOf(inner) !== depthOf(outer)) return outer;
  return { ...inner, rexpr: { A_Expr: regrouped({ ...outer, lexpr: inner.rexpr }, written) } };
}
