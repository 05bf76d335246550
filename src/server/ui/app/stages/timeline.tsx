import { useMemo, useState } from 'preact/hooks';
import type { StageDetail } from '../../../../catalog/history/records.js';
import { IconButton } from '../components/icon-button.js';
import { Section } from '../components/section.js';
import { clamp } from '../format.js';
import { BAR_KINDS, lanesOf, SLOW_FACTOR, type Span } from './lanes.js';
import { TimelinePlot } from './timeline-plot.js';

const SHORTEST_MS = 5;

export function Timeline({ stage }: { stage: StageDetail }) {
  const { lanes, end, kinds } = useMemo(() => {
    const lanes = lanesOf(stage);
    const bars = lanes.flatMap((lane) => lane.bars);
    const end = bars.reduce((latest, { to }) => Math.max(latest, to), SHORTEST_MS);
    return { lanes, end, kinds: BAR_KINDS.filter((kind) => bars.some((bar) => bar.kind === kind)) };
  }, [stage]);
  const [zoomed, setZoomed] = useState<Span>();
  const { from, to } = zoomed ?? { from: 0, to: end };

  function show(start: number, wanted: number) {
    const length = Math.max(wanted, SHORTEST_MS);
    const from = clamp(start, 0, end - length);
    setZoomed(length >= end ? undefined : { from, to: from + length });
  }

  const length = to - from;
  const tools = (
    <>
      {kinds.map((kind) => (
        <span key={kind} class={`legend bars-${kind}`}>
          {kind === 'slow' ? `over ${SLOW_FACTOR}× the median` : kind}
        </span>
      ))}
      <span class="button-row">
        <IconButton
          icon="left"
          label="Earlier"
          isDisabled={from <= 0}
          onClick={() => show(from - length / 2, length)}
        />
        <IconButton icon="right" label="Later" isDisabled={to >= end} onClick={() => show(from + length / 2, length)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => show(from + length / 4, length / 2)} />
        <IconButton
          icon="minus"
          label="Zoom out"
          isDisabled={!zoomed}
          onClick={() => show(from - length / 2, length * 2)}
        />
        <IconButton icon="fit" label="Show the whole stage" isDisabled={!zoomed} onClick={() => setZoomed(undefined)} />
      </span>
    </>
  );
  return (
    <Section title="Timeline" note="Drag to zoom" tools={tools}>
      <TimelinePlot lanes={lanes} shown={{ from, to }} onZoom={(span) => show(span.from, span.to - span.from)} />
    </Section>
  );
}
