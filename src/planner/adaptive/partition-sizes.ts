// Sizes tasks by the measured bytes of shuffle partitions.
import type { Settings } from '../../catalog/settings/settings.js';
import type { StageRead } from '../physical/plan.js';

/** Indexes from `from` up to before `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);

export const mayCoalesce = ({ resizing }: StageRead, settings: Settings): boolean =>
  resizing !== 'none' &&
  settings['spark.sql.adaptive.enabled'] &&
  settings['spark.sql.adaptive.coalescePartitions.enabled'];

/** Whether a stage is too small to be worth a second task. */
export const isSmall = (read: StageRead, settings: Settings): boolean =>
  read.measured &&
  mayCoalesce(read, settings) &&
  read.estimate.bytes <= settings['spark.sql.adaptive.coalescePartitions.minPartitionSize'];

/** Cuts a list into at most `count` spans of about equal size. Spans of size 0 are left out. */
export function evenSpans(sizes: readonly number[], count: number): Span[] {
  const share = total(sizes) / count;
  const spans: Span[] = [];
  let before = 0;
  let current = -1;
  sizes.forEach((size, index) => {
    if (size === 0) return;
    const place = Math.min(Math.floor((before + size / 2) / share), count - 1);
    const from = place === current ? (spans.pop() as Span).from : index;
    spans.push({ from, to: index + 1 });
    current = place;
    before += size;
  });
  return spans;
}

/** More tasks than slots come in whole rounds, so that no slot waits for the last one. */
export const inWholeRounds = (tasks: number, slots: number): number =>
  tasks > slots ? Math.ceil(tasks / slots) * slots : tasks;

export function taskCountFor(bytes: number, settings: Settings, slots: number): number {
  const parallelism = settings['spark.sql.adaptive.coalescePartitions.parallelismFirst'] ? slots : 1;
  const advisory = Math.min(
    settings['spark.sql.adaptive.advisoryPartitionSizeInBytes'],
    Math.ceil(bytes / parallelism),
  );
  const target = Math.max(settings['spark.sql.adaptive.coalescePartitions.minPartitionSize'], advisory);
  return inWholeRounds(Math.max(1, Math.ceil(bytes / target)), parallelism);
}
