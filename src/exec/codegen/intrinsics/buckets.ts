// `width_bucket`, between bounds that ascend.
import { ZERO } from '../expressions/scalar.js';
import {
  add,
  and,
  type Code,
  div,
  ge,
  gtU,
  isZero,
  lt,
  mul,
  or,
  select,
  sub,
  toF64,
  toI32,
  toI64,
} from '../wasm/code.js';
import { decimalOf, narrowed, rescale } from './decimal.js';
import { isNotFinite } from './floats.js';
import { always, type Emitter, type Intrinsic, type Intrinsics } from './intrinsic.js';

/** Below this, a difference times a count of buckets fits 64 bits. */
const MAX_UNSCALED = 2 ** 43;
const MAX_BUCKETS = 2 ** 18;

function bucket({ f, deferIf }: Emitter, [value, low, high]: readonly Code[], count: Code, share: () => Code): Code {
  deferIf(or(isZero(lt(low, high)), gtU(sub(count, 1), MAX_BUCKETS)));
  const result = f.let(select(lt(value, low), ZERO, add(count, 1)));
  f.if(and(ge(value, low), lt(value, high)), () => {
    f.set(result, toI32(share()));
    f.set(result, select(lt(result, count), add(result, 1), count));
  });
  return result;
}

const ofFloats = always((emitter, value, low, high, count) => {
  emitter.deferIf(or(isNotFinite(value), isNotFinite(mul(toF64(count), sub(high, low)))));
  return bucket(emitter, [value, low, high], count, () =>
    toI64(div(mul(toF64(count), sub(value, low)), sub(high, low))),
  );
});

const ofNumerics: Intrinsic = (args) => {
  const [decimals, [count]] = [args.slice(0, 3).map(decimalOf), args[3].parts];
  const scale = Math.max(...decimals.map((each) => each.scale));
  return (emitter) => {
    const [value, low, high] = decimals.map((each) => narrowed(emitter, rescale(emitter, each, scale)));
    for (const each of [value, low, high]) emitter.deferIf(gtU(add(each, MAX_UNSCALED), 2 * MAX_UNSCALED));
    return [bucket(emitter, [value, low, high], count, () => div(mul(toI64(count), sub(value, low)), sub(high, low)))];
  };
};

export const BUCKET_INTRINSICS: Intrinsics = {
  'width_bucket(float8,float8,float8,int4)': ofFloats,
  'width_bucket(numeric,numeric,numeric,int4)': ofNumerics,
};
