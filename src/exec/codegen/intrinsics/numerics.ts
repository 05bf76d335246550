import { MAX_NARROW_PRECISION, type NumericType } from '../../../catalog/types/type.js';
import { add, lt, select } from '../wasm/code.js';
import {
  addWide,
  type Decimal,
  decimalOf,
  divide,
  expectsNarrow,
  fit,
  halvesOf,
  multiply,
  narrowed,
  negate,
  rescale,
} from './decimal.js';
import { additionOverflows } from './integers.js';
import type { Emitter, Intrinsic, Intrinsics } from './intrinsic.js';

const computing =
  (operation: (emitter: Emitter, args: Decimal[], type: NumericType) => Decimal): Intrinsic =>
  (args, type) =>
  (emitter) =>
    fit(emitter, operation(emitter, args.map(decimalOf), type as NumericType), type as NumericType);

/** A sum that wraps 128 bits still has more than 38 digits, so `fit` catches it. */
function sum(emitter: Emitter, terms: Decimal[]): Decimal {
  const { f } = emitter;
  const scale = Math.max(...terms.map((term) => term.scale));
  const [a, b] = terms.map((term) => rescale(emitter, term, scale));
  const digits = Math.max(a.digits, b.digits) + 1;
  const isWide = digits > MAX_NARROW_PRECISION;
  if (isWide && !expectsNarrow(emitter, scale)) return { parts: addWide(f, a.parts, b.parts), digits, scale };
  const total = f.let(add(a.parts[0], b.parts[0]));
  if (isWide) emitter.deferIf(additionOverflows(narrowed(emitter, a), narrowed(emitter, b), total));
  return { parts: [total], digits, scale };
}

function quotient(emitter: Emitter, [a, b]: Decimal[], { scale }: NumericType): Decimal {
  if (scale + b.scale >= a.scale) return divide(emitter, rescale(emitter, a, scale + b.scale), b);
  return divide(emitter, a, rescale(emitter, b, a.scale - scale));
}

function absolute({ f }: Emitter, [value]: Decimal[]): Decimal {
  const halves = halvesOf(value.parts);
  return { ...value, parts: negate(f, value).parts.map((part, i) => f.let(select(lt(halves[1], 0), part, halves[i]))) };
}

const round: Intrinsic = ([value, places], type) => {
  const scale = places ? places.known : 0;
  if (typeof scale !== 'number' || scale < 0) return undefined;
  const decimal = decimalOf(value);
  return (emitter) => fit(emitter, rescale(emitter, decimal, Math.min(scale, decimal.scale)), type as NumericType);
};

export const NUMERIC_INTRINSICS: Intrinsics = {
  '+(numeric,numeric)': computing(sum),
  '-(numeric,numeric)': computing((emitter, [a, b]) => sum(emitter, [a, negate(emitter.f, b)])),
  '*(numeric,numeric)': computing((emitter, [a, b]) => multiply(emitter, a, b)),
  '/(numeric,numeric)': computing(quotient),
  '-(numeric)': computing(({ f }, [value]) => negate(f, value)),
  'abs(numeric)': computing(absolute),
  'round(numeric)': round,
  'round(numeric,int4)': round,
};
