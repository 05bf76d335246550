import { useRef } from 'preact/hooks';
import { clamp, formatCompact } from '../format.js';
import { useSize } from '../hooks/use-size.js';
import { multiples, roundStep } from '../ticks.js';

export type ChartKind = 'bars' | 'line';

interface Props {
  kind: ChartKind;
  title: string;
  /** In the result's order, evenly spaced. One whose text is no finite number leaves a gap. */
  points: readonly { label: string; text: string }[];
}

const MARGIN = { top: 14, right: 28, bottom: 30, left: 60 };
const LABEL_CHARACTERS = 19;
const CHARACTER_WIDTH = 6.5;
const WIDEST_BAR = 64;

const shortened = (label: string): string =>
  label.length > LABEL_CHARACTERS ? `${label.slice(0, LABEL_CHARACTERS - 1)}…` : label;

export function ChartPlot({ kind, title, points }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(frame);
  const plotHeight = Math.max(height - MARGIN.top - MARGIN.bottom, 1);
  const band = Math.max(width - MARGIN.left - MARGIN.right, 1) / points.length;
  const values = points.map(({ text }) => Number(text));
  const finite = values.filter(Number.isFinite);
  const [least, most] = [Math.min(0, ...finite), Math.max(0, ...finite)];
  const step = roundStep(most - least || 1, clamp(plotHeight / 40, 2, 8));
  const low = Math.floor(least / step) * step;
  const high = Math.max(Math.ceil(most / step) * step, low + step);
  const xOf = (index: number) => MARGIN.left + (index + 0.5) * band;
  const yOf = (value: number) => MARGIN.top + ((high - value) / (high - low)) * plotHeight;
  const labelWidth = Math.max(...points.map(({ label }) => shortened(label).length)) * CHARACTER_WIDTH + 8;
  const labelEvery = Math.ceil(labelWidth / band);
  const barWidth = Math.min(band * 0.72, WIDEST_BAR);
  const line = values.map((value, index) =>
    Number.isFinite(value) ? `${Number.isFinite(values[index - 1]) ? 'L' : 'M'}${xOf(index)} ${yOf(value)}` : '',
  );

  const mark = (value: number, index: number) =>
    kind === 'line' ? (
      <circle class="mark" cx={xOf(index)} cy={yOf(value)} r={clamp(band / 4, 1, 3)} />
    ) : (
      <rect
        class="mark"
        x={xOf(index) - barWidth / 2}
        y={yOf(Math.max(value, 0))}
        width={barWidth}
        height={Math.abs(yOf(value) - yOf(0))}
      />
    );

  return (
    <div ref={frame} class="plot">
      <svg width={width} height={height} role="img" aria-label={title}>
        {multiples(step, low, high).map((tick) => (
          <g key={tick} class="tick">
            <line x1={MARGIN.left} x2={width - MARGIN.right} y1={yOf(tick)} y2={yOf(tick)} />
            <text x={MARGIN.left - 8} y={yOf(tick) + 4} text-anchor="end">
              {formatCompact(tick)}
            </text>
          </g>
        ))}
        {kind === 'line' && <path class="series" d={line.join('')} />}
        {points.map(({ label, text }, index) => (
          <g key={index} class="point">
            <title>{`${label}: ${text}`}</title>
            <rect class="band" x={xOf(index) - band / 2} y={MARGIN.top} width={band} height={plotHeight} />
            {Number.isFinite(values[index]) && mark(values[index], index)}
            {index % labelEvery === 0 && (
              <text x={xOf(index)} y={height - 10} text-anchor="middle">
                {shortened(label)}
              </text>
            )}
          </g>
        ))}
      </svg>
    </div>
  );
}
