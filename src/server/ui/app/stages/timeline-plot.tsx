import type { TargetedPointerEvent } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { clamp, formatBytes, formatSpan, px } from '../format.js';
import { useSize } from '../hooks/use-size.js';
import { multiples, roundStep } from '../ticks.js';
import { type Bar, BAR_KINDS, barNear, barPath, type Lane, type Span } from './lanes.js';

const LEFT = 110;
const RIGHT = 28;
const AXIS = 26;
const LEAST_DRAG = 4;

function describe({ attempt }: Bar): string {
  const read = attempt.inputBytes + attempt.shuffleReadBytes;
  const parts = [
    `Task ${attempt.index}`,
    attempt.state,
    formatSpan(attempt.durationMs),
    read > 0 && `${formatBytes(read)} read`,
    attempt.error?.message,
  ];
  return parts.filter(Boolean).join(' · ');
}

export function TimelinePlot({
  lanes,
  shown,
  onZoom,
}: {
  lanes: readonly Lane[];
  shown: Span;
  onZoom(span: Span): void;
}) {
  const frame = useRef<HTMLDivElement>(null);
  const width = Math.max(useSize(frame).width - LEFT - RIGHT, 1);
  const [pointer, setPointer] = useState<{ x: number; y: number }>();
  const [dragStart, setDragStart] = useState<number>();
  const laneHeight = clamp(Math.floor(360 / lanes.length), 8, 30);
  const height = lanes.length * laneHeight;
  const msPerPixel = (shown.to - shown.from) / width;
  const momentAt = (x: number) => shown.from + x * msPerPixel;
  const xOf = (moment: number) => (moment - shown.from) / msPerPixel;
  const step = roundStep(shown.to - shown.from, width / 90);
  const paths = useMemo(
    () =>
      BAR_KINDS.map((kind) => (
        <path key={kind} class={`bars-${kind}`} d={barPath(lanes, kind, shown, width, laneHeight)} />
      )),
    [lanes, shown.from, shown.to, width],
  );
  const lane =
    pointer && dragStart === undefined ? (lanes[Math.floor(pointer.y / laneHeight)] as Lane | undefined) : undefined;
  const pointed = pointer && lane && barNear(lane, momentAt(pointer.x), 3 * msPerPixel);

  function placeOf({ currentTarget, clientX, clientY }: TargetedPointerEvent<SVGSVGElement>) {
    const { left, top } = currentTarget.getBoundingClientRect();
    return { x: clamp(clientX - left - LEFT, 0, width), y: clientY - top - AXIS };
  }

  function startDrag(event: TargetedPointerEvent<SVGSVGElement>) {
    event.currentTarget.setPointerCapture(event.pointerId);
    setDragStart(placeOf(event).x);
  }

  function endDrag(event: TargetedPointerEvent<SVGSVGElement>) {
    const { x } = placeOf(event);
    const [left, right] = [x, dragStart ?? x].sort((a, b) => a - b);
    if (right - left >= LEAST_DRAG) onZoom({ from: momentAt(left), to: momentAt(right) });
    setDragStart(undefined);
  }

  return (
    <div ref={frame} class="timeline">
      <svg
        width="100%"
        height={AXIS + height + 10}
        role="img"
        aria-label="Task attempts over time, with a row for each slot"
        onPointerDown={startDrag}
        onPointerMove={(event) => setPointer(placeOf(event))}
        onPointerUp={endDrag}
        onPointerCancel={() => setDragStart(undefined)}
        onPointerLeave={() => setPointer(undefined)}
      >
        <g transform={`translate(${LEFT} ${AXIS})`}>
          {multiples(step, shown.from, shown.to).map((tick) => (
            <g key={tick} class="tick">
              <line x1={xOf(tick)} x2={xOf(tick)} y1={-4} y2={height} />
              <text x={xOf(tick)} y={-9} text-anchor="middle">
                {shown.to < 1000 ? `${tick} ms` : `${Number((tick / 1000).toFixed(4))} s`}
              </text>
            </g>
          ))}
          {lanes.map(
            ({ executor }, row) =>
              executor !== lanes[row - 1]?.executor && (
                <g key={row} class="tick" transform={`translate(0 ${row * laneHeight})`}>
                  <line x1={12 - LEFT} x2={width} />
                  <text x={12 - LEFT} y={laneHeight / 2 + 4}>
                    Executor {executor}
                  </text>
                </g>
              ),
          )}
          {paths}
          {pointer && dragStart !== undefined && (
            <rect
              class="brush"
              x={Math.min(dragStart, pointer.x)}
              width={Math.abs(pointer.x - dragStart)}
              height={height}
            />
          )}
        </g>
      </svg>
      {pointed && (
        <div
          class="tooltip"
          style={{
            top: px(AXIS + pointer.y - 36),
            ...(pointer.x < width / 2 ? { left: px(LEFT + pointer.x) } : { right: px(RIGHT + width - pointer.x) }),
          }}
        >
          {describe(pointed)}
        </div>
      )}
    </div>
  );
}
