// The timeline's rows: one for each slot, grouped by executor.
import type { StageDetail, TaskAttempt } from '../../../../catalog/history/records.js';

export const BAR_KINDS = ['succeeded', 'running', 'cancelled', 'slow', 'failed'] as const;
type BarKind = (typeof BAR_KINDS)[number];

/** From the start of the stage, in ms. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Bar extends Span {
  readonly kind: BarKind;
  readonly attempt: TaskAttempt;
}

export interface Lane {
  readonly executor: string;
  readonly bars: readonly Bar[];
}

export const SLOW_FACTOR = 3;
/** Below this, a task that is slow for its stage still holds nobody up. */
const SLOW_MS = 50;

function kindOf({ state, durationMs }: TaskAttempt, medianMs: number): BarKind {
  if (state === 'lost') return 'failed';
  return state === 'succeeded' && durationMs > Math.max(medianMs * SLOW_FACTOR, SLOW_MS) ? 'slow' : state;
}

export function lanesOf({ attempts, startedAt, distributions }: StageDetail): Lane[] {
  const bySlot = new Map<string, { executor: string; bars: Bar[] }>();
  for (const attempt of attempts) {
    const lane = bySlot.get(attempt.slot) ?? { executor: attempt.executor, bars: [] };
    bySlot.set(attempt.slot, lane);
    const from = attempt.startedAt - startedAt;
    const to = attempt.endedAt === undefined ? from + attempt.durationMs : attempt.endedAt - startedAt;
    lane.bars.push({ from, to, attempt, kind: kindOf(attempt, distributions?.durationMs.median ?? Infinity) });
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...bySlot]
    .sort(([a, left], [b, right]) => compare(left.executor, right.executor) || compare(a, b))
    .map(([, lane]) => lane);
}

/** One SVG path for all the bars of a kind, since thousands of elements would be slow to draw and to zoom. */
export function barPath(lanes: readonly Lane[], kind: BarKind, shown: Span, width: number, laneHeight: number): string {
  const scale = width / (shown.to - shown.from);
  const thinnest = kind === 'slow' || kind === 'failed' ? 2 : 0.5;
  const gap = Math.min(laneHeight / 6, 3);
  let path = '';
  for (const [row, { bars }] of lanes.entries()) {
    for (const bar of bars) {
      if (bar.kind !== kind || bar.to < shown.from || bar.from > shown.to) continue;
      const left = Math.max(bar.from - shown.from, 0) * scale;
      const full = (Math.min(bar.to, shown.to) - shown.from) * scale - left;
      const length = Math.max(full > 3 ? full - 1 : full, thinnest).toFixed(2);
      path += `M${left.toFixed(2)} ${row * laneHeight + gap}h${length}v${laneHeight - 2 * gap}h-${length}z`;
    }
  }
  return path;
}

export function barNear({ bars }: Lane, moment: number, toleranceMs: number): Bar | undefined {
  const distance = ({ from, to }: Bar) => Math.max(from - moment, moment - to, 0);
  const nearest = bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best));
  return distance(nearest) <= toleranceMs ? nearest : undefined;
}
