import { MAX_NARROW_PRECISION, type NumericType } from '../../../catalog/types/type.js';
import { add, type Code, gt, lt, ltU, mul, ne, or, rem, select, shr, sub, toI64 } from '../wasm/code.js';
import { scaledQuotient } from './decimal-quotient.js';
import {
  computing,
  type Decimal,
  decimalOf,
  divide,
  fit,
  halvesOf,
  multiply,
  narrowed,
  negate,
  rescale,
  sum,
} from './decimal.js';
import { type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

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
    if (typeof wanted !== 'number' || wanted < -MAX_NARROW_PRECISION) return undefined;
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

function sign({ f }: Emitter, [{ parts }]: Decimal[]): Decimal {
  const [low, high] = halvesOf(parts);
  return { parts: [f.let(or(shr(high, 63), toI64(ne(or(low, high), 0))))], digits: 1, scale: 0 };
}

export const NUMERIC_INTRINSICS: Intrinsics = {
  '+(numeric,numeric)': computing(sum),
  '-(numeric,numeric)': computing((emitter, [a, b]) => sum(emitter, [a, negate(emitter.f, b)])),
  '*(numeric,numeric)': computing((emitter, [a, b]) => multiply(emitter, a, b)),
  '/(numeric,numeric)': computing(quotient),
  '-(numeric)': computing(({ f }, [value]) => negate(f, value)),
  'abs(numeric)': computing(absolute),
  'sign(numeric)': computing(sign),
  ...synonyms('% mod', ['numeric,numeric'], computing(remainder)),
  ...synonyms('round', ['numeric', 'numeric,int4'], rounding()),
  ...synonyms('trunc', ['numeric', 'numeric,int4'], rounding(towardZero)),
  ...synonyms('floor', ['numeric'], rounding(down)),
  ...synonyms('ceil ceiling', ['numeric'], rounding(up)),
};
