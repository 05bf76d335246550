import { clamp } from '../format.js';

interface Props {
  share: number;
  /** Where it starts, as a share of the whole. */
  from?: number;
  tone?: 'info' | 'hot';
}

/** A picture of a number that stands beside it. */
export function Meter({ share, from = 0, tone = 'info' }: Props) {
  const percent = (part: number) => `${clamp(part || 0, 0, 1) * 100}%`;
  return (
    <span class={`meter ${tone}`} aria-hidden="true">
      {share > 0 && <span style={{ left: percent(Math.min(from, 0.99)), width: percent(share) }} />}
    </span>
  );
}
