// Shorthand for the overloads of aggregates.
import type { Present, Value } from '../../types/value.js';
import type { AggregateOverload } from '../define.js';
import type { Accumulator, AggregateFunction, Body, ByRank, CallSite, Fold, Signature } from '../definition.js';
import { sortedValues } from './sorting.js';

type Params = Signature['params'];
type Returns = Signature['returns'];
type Traits = Pick<Extract<AggregateFunction['computed'], { by: 'body' }>, 'keepsNulls' | 'whenEmpty'>;

export const accumulated = (params: Params, returns: Returns, accumulator: Accumulator): AggregateOverload => ({
  params,
  returns,
  computed: { by: 'accumulator', accumulator },
});

export const averaged = (params: Params, returns: Returns): AggregateOverload => ({
  params,
  returns,
  computed: { by: 'average' },
});

/** Needs all of a group's values at once. */
export const collected = (params: Params, returns: Returns, body: Body, traits?: Traits): AggregateOverload => ({
  params,
  returns,
  computed: { by: 'body', body: () => body, ...traits },
});

/** Needs only a few of a group's values, by their places in an order. */
export function ranked(params: Params, returns: Returns, byRank: ByRank, withinGroup?: 'required'): AggregateOverload {
  const body = (values: Present[], second?: Value[]): Value => {
    const sorted = withinGroup ? values : sortedValues(values);
    return byRank(sorted.length, (place) => sorted[place], second?.[0]);
  };
  return { params, returns, withinGroup, computed: { by: 'body', body: () => body, byRank } };
}

/** Keeps a bounded state for each group. */
export function folded(
  params: Params,
  returns: Returns,
  start: (site: CallSite) => Fold,
  traits?: Traits,
): AggregateOverload {
  const body = (site: CallSite) => (first: Value[], second?: Value[], third?: Value[]) => {
    const fold = start(site);
    first.forEach((value, row) => fold.add(value, second?.[row], third?.[row]));
    return fold.result();
  };
  return { params, returns, computed: { by: 'body', body, fold: (site) => () => start(site), ...traits } };
}

export class Reduction<State extends Value> implements Fold {
  private state = null as State;
  private count = 0;

  constructor(
    private readonly combine: (state: State, value: State) => State,
    private readonly finish: (state: State, count: number) => Value = (state) => state,
  ) {}

  add(value: State): void {
    this.state = this.count++ === 0 ? value : this.combine(this.state, value);
  }

  result(): Value {
    return this.finish(this.state, this.count);
  }
}

/** A fold whose state is one value, starting as the first. */
export const reduced = <State extends Value>(
  params: Params,
  returns: Returns,
  combine: (state: State, value: State) => State,
  finish?: (state: State, count: number) => Value,
): AggregateOverload => folded(params, returns, () => new Reduction(combine, finish));

/** An example of an aggregate, as a subquery over rows of `x`, or of `x` and `y`. */
export const over = (call: string, rows = '(1), (2), (6)'): string =>
  `(SELECT ${call} FROM (VALUES ${rows}) t(${/\by\b/.test(call) ? 'x, y' : 'x'}))`;
