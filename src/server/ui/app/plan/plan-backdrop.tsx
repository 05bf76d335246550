import type { PlanNode } from '../../../../catalog/history/records.js';
import type { PlanLayout } from './layout.js';

const PADDING = 9;
const STAGE_TITLE = 23;

/** What lies behind the cards: a shade that joins the operators of each stage, and the lines that rows flow along. */
export function PlanBackdrop({
  plan,
  layout: { width, height, boxes, edges, stageHeads },
}: {
  plan: readonly PlanNode[];
  layout: PlanLayout;
}) {
  const mostRows = plan.reduce((most, { rows = 0 }) => Math.max(most, rows), 1);
  const inner = edges.filter(({ isWithinStage }) => isWithinStage);

  function shade({ id, children, stage }: PlanNode) {
    const box = boxes[id];
    const top = box.top - (stageHeads.has(id) ? STAGE_TITLE : PADDING);
    const next = children.length === 1 && plan[children[0]].stage === stage ? boxes[children[0]] : box;
    return (
      <rect
        key={id}
        x={box.left - PADDING}
        y={top}
        width={box.width + 2 * PADDING}
        height={next.top + next.height + PADDING - top}
        rx={12}
      />
    );
  }

  return (
    <svg width={width} height={height} aria-hidden="true">
      <g class="stage-shade">
        <path d={inner.map(({ path }) => path).join('')} />
        {plan.filter(({ stage }) => stage !== undefined).map(shade)}
      </g>
      {edges.map(({ input, path }) => (
        <path
          key={input}
          class="flow"
          d={path}
          stroke-width={1.5 + 4 * Math.sqrt((plan[input].rows ?? 0) / mostRows)}
        />
      ))}
    </svg>
  );
}
