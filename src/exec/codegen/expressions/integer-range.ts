import { storageOf } from '../../../catalog/types/storage.js';
import { type Comparison, conjuncts, type Expr } from '../../../planner/logical/expr.js';
import type { IntegerBounds } from '../../formats/reader.js';

const BITS: Partial<Record<string, bigint>> = { i32: 32n, i64: 64n, i128: 128n };
const MIRRORED: Partial<Record<Comparison, Comparison>> = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/**
 * The stored integers that pass a predicate of one column, if it only compares that with constants and leaves no gap.
 * When none does, the least is the greater.
 */
export function integerRange(predicate: Expr): IntegerBounds | undefined {
  let range: IntegerBounds | undefined;
  for (const term of conjuncts(predicate)) {
    if (term.kind !== 'compare') return undefined;
    const isMirrored = term.args[0].kind === 'literal';
    const [column, constant] = isMirrored ? term.args.toReversed() : term.args;
    const bits = BITS[storageOf(column.type)];
    if (column.kind !== 'column' || constant.kind !== 'literal' || constant.value === null) return undefined;
    if (!bits || !MIRRORED[term.op]) return undefined;
    const op = isMirrored ? MIRRORED[term.op] : term.op;
    const value = BigInt(constant.value as number | bigint);
    let { least, greatest } = range ?? { least: -(1n << (bits - 1n)), greatest: (1n << (bits - 1n)) - 1n };
    const [low, high] = [op === '>' ? value + 1n : value, op === '<' ? value - 1n : value];
    if (op !== '<' && op !== '<=' && low > least) least = low;
    if (op !== '>' && op !== '>=' && high < greatest) greatest = high;
    range = { least, greatest };
  }
  return range;
}
