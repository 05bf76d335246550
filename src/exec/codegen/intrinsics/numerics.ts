import { MAX_NARROW_PRECISION, type NumericType } from '../../../catalog/types/type.js';
import { add, type Code, gt, lt, ltU, mul, rem, select, shr, sub, toI64 } from '../wasm/code.js';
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
import { scaledQuotient } from './decimal-quotient.js';
import { additionOverflows } from './integers.js';
import { type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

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
  if (scale + b.scale >= a.scale) return scaledQuotient(emitter, a, b, scale);
  return divide(emitter, a, rescale(emitter, b, a.scale - scale));
}

function absolute({ f }: Emitter, [value]: Decimal[]): Decimal {
  const halves = halvesOf(value.parts);
  return { ...value, parts: negate(f, value).parts.map((part, i) => f.let(select(lt(halves[1], 0), part, halves[i]))) };
}

/** What to add to the nearest number to get the wanted one, given by how much the value exceeds the nearest. */
type Correction = (excess: Code, value: Decimal) => Code;

const down: Correction = (excess) => shr(excess, 63);
const up: Correction = (excess) => toI64(gt(excess, 0));
const towardZero: Correction = (excess, value) =>
  select(lt(halvesOf(value.parts)[1], 0), up(excess, value), down(excess, value));

const rounding =
  (correction?: Correction): Intrinsic =>
  ([arg, places], type) => {
    const wanted = places ? places.known : 0;
    if (typeof wanted !== 'number' || wanted < 0) return undefined;
    const value = decimalOf(arg);
    const scale = Math.min(wanted, value.scale);
    if (correction && value.scale - scale > MAX_NARROW_PRECISION) return undefined;
    return (emitter) => {
      const nearest = rescale(emitter, value, scale);
      if (!correction) return fit(emitter, nearest, type as NumericType);
      // The excess is small, so the low halves give it.
      const excess = emitter.f.let(sub(value.parts[0], mul(nearest.parts[0], 10n ** BigInt(value.scale - scale))));
      const step = { parts: [emitter.f.let(correction(excess, value))], digits: 1, scale };
      return fit(emitter, sum(emitter, [nearest, step]), type as NumericType);
    };
  };

function remainder(emitter: Emitter, args: Decimal[]): Decimal {
  const scale = Math.max(...args.map((arg) => arg.scale));
  const aligned = args.map((arg) => rescale(emitter, arg, scale));
  const [a, b] = aligned.map((arg) => narrowed(emitter, arg));
  emitter.deferIf(ltU(add(b, 1), 2));
  return { parts: [emitter.f.let(rem(a, b))], digits: Math.min(...aligned.map(({ digits }) => digits)), scale };
}

export const NUMERIC_INTRINSICS: Intrinsics = {
  '+(numeric,numeric)': computing(sum),
  '-(numeric,numeric)': computing((emitter, [a, b]) => sum(emitter, [a, negate(emitter.f, b)])),
  '*(numeric,numeric)': computing((emitter, [a, b]) => multiply(emitter, a, b)),
  '/(numeric,numeric)': computing(quotient),
  '-(numeric)': computing(({ f }, [value]) => negate(f, value)),
  'abs(numeric)': computing(absolute),
  ...synonyms('% mod', ['numeric,numeric'], computing(remainder)),
  ...synonyms('round', ['numeric', 'numeric,int4'], rounding()),
  ...synonyms('trunc', ['numeric', 'numeric,int4'], rounding(towardZero)),
  ...synonyms('floor', ['numeric'], rounding(down)),
  ...synonyms('ceil ceiling', ['numeric'], rounding(up)),
};
