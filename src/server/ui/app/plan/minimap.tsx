import type { RefObject, TargetedPointerEvent } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useSize } from '../hooks/use-size.js';
import type { PlanLayout } from './layout.js';

const LONGEST_SIDE = 150;

interface Props {
  layout: PlanLayout;
  view: RefObject<HTMLElement | null>;
  scale: number;
  isCostly(id: number): boolean;
}

/** The whole plan, with the part in view framed. */
export function Minimap({ layout: { width, height, boxes, edges }, view, scale, isCostly }: Props) {
  const size = useSize(view);
  const [scroll, setScroll] = useState({ x: 0, y: 0 });
  useEffect(() => {
    const element = view.current;
    const follow = () => setScroll({ x: element?.scrollLeft ?? 0, y: element?.scrollTop ?? 0 });
    follow();
    element?.addEventListener('scroll', follow);
    return () => element?.removeEventListener('scroll', follow);
  }, []);
  if (width * scale <= size.width * 1.2 && height * scale <= size.height * 1.2) return null;

  const shrink = LONGEST_SIDE / Math.max(width, height);
  function jump({ buttons, currentTarget, clientX, clientY }: TargetedPointerEvent<SVGSVGElement>) {
    if (buttons !== 1) return;
    const { left, top } = currentTarget.getBoundingClientRect();
    view.current?.scrollTo(
      ((clientX - left) / shrink) * scale - size.width / 2,
      ((clientY - top) / shrink) * scale - size.height / 2,
    );
  }

  return (
    <svg
      class="minimap"
      width={width * shrink}
      height={height * shrink}
      viewBox={`0 0 ${width} ${height}`}
      aria-hidden="true"
      onPointerDown={jump}
      onPointerMove={jump}
    >
      <path d={edges.map(({ path }) => path).join('')} />
      {boxes.map((box, id) => (
        <rect
          key={id}
          class={isCostly(id) ? 'costly' : undefined}
          x={box.left}
          y={box.top}
          width={box.width}
          height={box.height}
        />
      ))}
      <rect
        class="in-view"
        x={scroll.x / scale}
        y={scroll.y / scale}
        width={Math.min(size.width / scale, width)}
        height={Math.min(size.height / scale, height)}
      />
    </svg>
  );
}
