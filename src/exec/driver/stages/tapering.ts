import { evenSpans, type Span, total } from '../../../planner/adaptive/partition-sizes.js';

const shifted = (spans: readonly Span[], by: number): Span[] =>
  spans.map(({ from, to }) => ({ from: from + by, to: to + by }));

/**
 * Cuts the last round of tasks into rounds that each take two thirds of what is left, so that the slots finish together
 * at the price of few more tasks. None is made smaller than about `least`.
 */
export function tapered(spans: readonly Span[], sizes: readonly number[], slots: number, least: number): Span[] {
  if (slots === 1 || spans.length < slots) return [...spans];
  const start = spans[spans.length - slots].from;
  const rest = sizes.slice(start);
  const thirds = total(rest) >= 3 * slots * least ? shifted(evenSpans(rest, 3 * slots), start) : [];
  if (thirds.length < 3 * slots) return [...spans];
  const round = Array.from({ length: slots }, (_, i) => ({ from: thirds[2 * i].from, to: thirds[2 * i + 1].to }));
  return tapered([...spans.slice(0, -slots), ...round, ...thirds.slice(2 * slots)], sizes, slots, least);
}
