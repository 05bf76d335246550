// Pan and zoom over the browser's own scrolling, which brings keys, touch and scroll bars with it.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clamp } from '../format.js';
import type { Size } from '../hooks/use-size.js';
import type { Box } from './layout.js';

const LEAST_SCALE = 0.05;
const MOST_SCALE = 1.5;

interface Point {
  readonly x: number;
  readonly y: number;
}

/** A scale, and the point of the content to hold at a point of the view. */
interface Aim {
  readonly scale: number;
  readonly content?: Point;
  readonly view?: Point;
}

export function useViewport(content: Size) {
  const ref = useRef<HTMLDivElement>(null);
  const [aim, setAim] = useState<Aim>({ scale: 1 });
  const { scale } = aim;
  const viewSize = () => ({ width: ref.current?.clientWidth ?? 0, height: ref.current?.clientHeight ?? 0 });
  const middle = (): Point => ({ x: viewSize().width / 2, y: viewSize().height / 2 });

  useLayoutEffect(() => {
    if (aim.content && aim.view)
      ref.current?.scrollTo(aim.content.x * scale - aim.view.x, aim.content.y * scale - aim.view.y);
  }, [aim]);

  function zoomBy(factor: number, view = middle()) {
    const { scrollLeft = 0, scrollTop = 0 } = ref.current ?? {};
    // Content narrower than the view is centred in it.
    const margin = Math.max(viewSize().width - content.width * scale, 0) / 2;
    const held = { x: (scrollLeft + view.x - margin) / scale, y: (scrollTop + view.y) / scale };
    setAim({ scale: clamp(scale * factor, LEAST_SCALE, MOST_SCALE), content: held, view });
  }

  const fittingScale = () =>
    clamp(Math.min(viewSize().width / content.width, viewSize().height / content.height), LEAST_SCALE, 1);

  function isInView({ left, top, width, height }: Box): boolean {
    const { scrollLeft = 0, scrollTop = 0 } = ref.current ?? {};
    const [x, y] = [left * scale - scrollLeft, top * scale - scrollTop];
    return x >= 0 && y >= 0 && x + width * scale <= viewSize().width && y + height * scale <= viewSize().height;
  }

  const handlers = {
    onWheel(event: WheelEvent) {
      if (!(event.ctrlKey || event.metaKey) || !ref.current) return;
      event.preventDefault();
      const { left, top } = ref.current.getBoundingClientRect();
      zoomBy(2 ** (-clamp(event.deltaY, -30, 30) / 100), { x: event.clientX - left, y: event.clientY - top });
    },
    onPointerDown({ button, pointerType, pointerId, offsetX, offsetY, target }: PointerEvent) {
      const isOnScrollBar = target === ref.current && (offsetX >= viewSize().width || offsetY >= viewSize().height);
      if (button !== 0 || pointerType !== 'mouse' || isOnScrollBar || (target as Element).closest('button, a')) return;
      ref.current?.setPointerCapture(pointerId);
    },
    onPointerMove({ pointerId, pointerType, movementX, movementY }: PointerEvent) {
      if (pointerType === 'mouse' && ref.current?.hasPointerCapture(pointerId))
        ref.current.scrollBy(-movementX, -movementY);
    },
    onKeyDown({ key, ctrlKey, metaKey }: KeyboardEvent) {
      if (ctrlKey || metaKey) return;
      if (key === '+' || key === '=') zoomBy(1.25);
      if (key === '-') zoomBy(0.8);
      if (key === '0') setAim({ scale: fittingScale() });
    },
  };

  return {
    ref,
    scale,
    handlers,
    zoomBy,
    fittingScale,
    isInView,
    fit: () => setAim({ scale: fittingScale() }),
    centre: ({ left, top, width, height }: Box, newScale: number) =>
      setAim({ scale: newScale, content: { x: left + width / 2, y: top + height / 2 }, view: middle() }),
  };
}
