import { clamp } from '../format.js';

const LEAST = 60;
const LEFT_FOR_THE_REST = 220;
const KEY_STEPS: Partial<Record<string, number>> = { ArrowUp: -24, ArrowDown: 24 };

/** Sets the height of what is above it. */
export function Splitter({ height, onChange }: { height: number; onChange(height: number): void }) {
  const most = innerHeight - LEFT_FOR_THE_REST;
  const moveBy = (distance: number) => onChange(clamp(height + distance, LEAST, most));
  return (
    <div
      class="splitter"
      role="separator"
      aria-label="Height of the editor"
      aria-valuenow={height}
      aria-valuemin={LEAST}
      aria-valuemax={most}
      tabIndex={0}
      onKeyDown={({ key }) => moveBy(KEY_STEPS[key] ?? 0)}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={({ currentTarget, pointerId, clientY }) => {
        if (currentTarget.hasPointerCapture(pointerId))
          moveBy(Math.round(clientY - currentTarget.getBoundingClientRect().top));
      }}
    />
  );
}
