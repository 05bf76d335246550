// A task's result as it travels. Its counters go as one list of numbers, which the driver reads several times faster.
import { type Metrics, noMetrics, type TaskResult } from './task-spec.js';

type Details = Pick<Metrics, 'malformed' | 'cacheReads'>;

export interface SentResult extends Pick<TaskResult, 'output'> {
  /** For each node, its number and then its counters. */
  readonly counters: readonly number[];
  readonly details?: ReadonlyMap<number, Details>;
  readonly cacheUsage?: TaskResult['cacheUsage'];
}

export const COUNTERS = Object.keys(noMetrics()) as Exclude<keyof Metrics, keyof Details>[];

const NO_CACHE_USAGE: TaskResult['cacheUsage'] = new Map();

export function resultToSend({ output, metrics, cacheUsage }: TaskResult): SentResult {
  const counters: number[] = [];
  let details: Map<number, Details> | undefined;
  metrics.forEach((own, node) => {
    const { malformed, cacheReads } = own;
    counters.push(node);
    for (let i = 0; i < COUNTERS.length; i++) counters.push(own[COUNTERS[i]]);
    if (malformed || cacheReads) (details ??= new Map()).set(node, { malformed, cacheReads });
  });
  return { output, counters, details, cacheUsage: cacheUsage.size > 0 ? cacheUsage : undefined };
}

export function receiveResult({ output, counters, details, cacheUsage = NO_CACHE_USAGE }: SentResult): TaskResult {
  const metrics = new Map<number, Metrics>();
  for (let at = 0; at < counters.length;) {
    const node = counters[at++];
    const own = Object.assign(noMetrics(), details?.get(node));
    for (let i = 0; i < COUNTERS.length; i++) own[COUNTERS[i]] = counters[at++];
    metrics.set(node, own);
  }
  return { output, metrics, cacheUsage };
}
