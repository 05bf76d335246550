// The moments of floats, laid out as catalog/functions/summaries/float-statistics.ts has them.
import { sliceBetween, sliceStart } from '../expressions/scalar.js';
import { add, type Code, constant, div, le, load, type Operand, squareRoot, sub } from '../wasm/code.js';
import { always, type Emitter, type Intrinsic, type Intrinsics } from './intrinsic.js';

/** Zero, or NaN for a number that is not finite. */
const alone = (x: Code): Code => sub(x, x);
const shared = (x: Code): Code => add(x, alone(x));

function encode({ k, f }: Emitter, ...doubles: Operand[]): Code {
  const start = f.let(f.call('heapAllocate', 'i32', k.heap, constant('i32', 8 * doubles.length)));
  doubles.forEach((double, i) => f.store('f64', start, 8 * i, double));
  return sliceBetween(start, add(start, 8 * doubles.length));
}

const spread = (lost: number, finish = (variance: Code) => variance): Intrinsic =>
  always(({ f, nullIf }, moments) => {
    const count = f.let(load('f64', sliceStart(moments)));
    nullIf(le(count, lost));
    return finish(div(load('f64', sliceStart(moments), 16), sub(count, lost)));
  });

export const MOMENT_INTRINSICS: Intrinsics = {
  'moments(float8)': always((emitter, x) => encode(emitter, 1, x, alone(x), shared(x))),
  'moments(float8,float8)': always((emitter, y, x) =>
    encode(emitter, 1, x, y, alone(x), alone(y), add(alone(x), alone(y)), shared(x), shared(y)),
  ),
  'var_samp_from_moments(bytea)': spread(1),
  'var_pop_from_moments(bytea)': spread(0),
  'stddev_samp_from_moments(bytea)': spread(1, squareRoot),
  'stddev_pop_from_moments(bytea)': spread(0, squareRoot),
};
