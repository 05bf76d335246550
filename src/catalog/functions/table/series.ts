import { numericWith } from '../../types/coercion.js';
import { invalidArgument } from '../../types/errors.js';
import { INT4, INT8, type NumericType, type SqlType } from '../../types/type.js';
import { type Interval, intervalSpan, type Value } from '../../types/value.js';
import type { Argument, CallSite } from '../definition.js';
import { addToTimestamp } from '../time/interval-arithmetic.js';
import { MOMENT_KINDS, zoneFor } from '../time/moments.js';
import { defineTable, oneColumn, type TableOverload } from './define.js';

const NAME = 'generate_series';

function* series<Item extends number | bigint>(
  start: Item,
  stop: Item,
  direction: number | bigint,
  next: (item: Item) => Item,
): Generator<Value[]> {
  if (Number(direction) === 0) throw invalidArgument('step size cannot equal zero');
  for (let item = start; direction > 0 ? item <= stop : item >= stop; item = next(item)) yield [item];
}

const smallIntegers = (start: number, stop: number, step = 1) => series(start, stop, step, (item) => item + step);
const integers = (start: bigint, stop: bigint, step = 1n) => series(start, stop, step, (item) => item + step);

/** The digits of `stop` after its point only say where to end. */
function numericSeriesType(args: readonly Argument[]): SqlType {
  const [start, stop, step = start] = args.map(({ type }) => type as NumericType);
  const wholeDigits = Math.max(start.precision - start.scale, stop.precision - stop.scale, 1);
  return numericWith(wholeDigits, Math.max(start.scale, step.scale), start.flexible ?? step.flexible);
}

function numerics({ argTypes, type }: CallSite) {
  const scales = [type, ...argTypes].map((each) => (each as NumericType).scale);
  const finest = Math.max(...scales);
  const [toResult, ofStart, ofStop, ofStep] = scales.map((scale) => 10n ** BigInt(finest - scale));
  return function* (start: bigint, stop: bigint, given?: bigint): Generator<Value[]> {
    const step = given === undefined ? 10n ** BigInt(finest) : given * ofStep;
    for (const [item] of integers(start * ofStart, stop * ofStop, step)) yield [(item as bigint) / toResult];
  };
}

const withOptionalStep = (
  kind: 'int4' | 'int8' | 'numeric',
  type: Parameters<typeof oneColumn>[1],
  body: TableOverload['body'],
): TableOverload[] =>
  [2, 3].map((length) => ({ params: Array.from({ length }, () => kind), columns: oneColumn(NAME, type), body }));

const MOMENTS = MOMENT_KINDS.map((kind): TableOverload => ({
  params: [kind, kind, 'interval'],
  columns: oneColumn(NAME, { kind }),
  body(site) {
    const zone = zoneFor(kind, site);
    return (start: bigint, stop: bigint, step: Interval) =>
      series(start, stop, intervalSpan(step), (item) => addToTimestamp(item, step, zone));
  },
}));

export const SERIES = defineTable(
  NAME,
  'The values from a start up to and including a stop, in steps (1).',
  ['SELECT generate_series(1, 2, 0.5)', '{1.0,1.5,2.0}'],
  ...withOptionalStep('int4', INT4, () => smallIntegers),
  ...withOptionalStep('int8', INT8, () => integers),
  ...withOptionalStep('numeric', numericSeriesType, numerics),
  ...MOMENTS,
);
