import { useLayoutEffect, useMemo } from 'preact/hooks';
import { IconButton } from '../components/icon-button.js';
import { classes, px } from '../format.js';
import { links } from '../router.js';
import { type Box, layOut } from './layout.js';
import { Minimap } from './minimap.js';
import { OperatorCard } from './operator-card.js';
import { COSTLY_SHARE, marksOf, type PlanViewProps, stageNumber, timeShares } from './plan-facts.js';
import { useViewport } from './use-viewport.js';

/** Below this, cards show only what can still be read. */
const READABLE_SCALE = 0.6;
const OPENING_SCALE = 0.85;

const placed = ({ left, top, width, height }: Box) => ({
  left: px(left),
  top: px(top),
  width: px(width),
  height: px(height),
});

export function PlanGraph({ query, chosen, onChoose }: PlanViewProps) {
  const { plan } = query;
  const shape = plan.map(({ children, stage }) => `${children.join()}@${stage}`).join(' ');
  const layout = useMemo(() => layOut(plan), [shape]);
  const viewport = useViewport(layout);
  const { scale } = viewport;
  const shareOf = timeShares(query);
  const mostRows = Math.max(...plan.map(({ rows = 0 }) => rows), 1);

  // A plan too large to read whole opens at the operator that took longest.
  useLayoutEffect(() => {
    const focus = chosen ?? plan.reduce((costliest, node) => (shareOf(node) > shareOf(costliest) ? node : costliest));
    viewport.centre(layout.boxes[focus.id], Math.max(viewport.fittingScale(), OPENING_SCALE));
  }, []);
  useLayoutEffect(() => {
    if (!chosen || (scale >= READABLE_SCALE && viewport.isInView(layout.boxes[chosen.id]))) return;
    viewport.centre(layout.boxes[chosen.id], Math.max(Math.min(scale, viewport.fittingScale()), OPENING_SCALE));
  }, [chosen?.id]);

  return (
    <div class="graph">
      <div
        ref={viewport.ref}
        class="graph-view"
        tabIndex={0}
        role="group"
        aria-label="Plan graph"
        {...viewport.handlers}
      >
        <div class="graph-extent" style={{ width: px(layout.width * scale), height: px(layout.height * scale) }}>
          <div
            class={classes('graph-canvas', scale < READABLE_SCALE && 'far')}
            style={{ transform: `scale(${scale})` }}
          >
            {layout.frames.map((frame) => (
              <div key={frame.stage} class="stage-frame" style={placed(frame)}>
                <a href={links.stage(frame.stage)}>Stage {stageNumber(query, frame.stage)}</a>
              </div>
            ))}
            <svg width={layout.width} height={layout.height} aria-hidden="true">
              {layout.edges.map(({ input, path }) => (
                <path key={input} d={path} stroke-width={1.25 + 4 * Math.sqrt((plan[input].rows ?? 0) / mostRows)} />
              ))}
            </svg>
            {plan.map((node) => (
              <div key={node.id} class="operator-place" style={placed(layout.boxes[node.id])}>
                <OperatorCard
                  node={node}
                  share={shareOf(node)}
                  marks={marksOf(query, node)}
                  isChosen={node === chosen}
                  onClick={() => onChoose(node === chosen ? undefined : node.id)}
                />
              </div>
            ))}
          </div>
        </div>
      </div>
      <Minimap layout={layout} view={viewport.ref} scale={scale} isCostly={(id) => shareOf(plan[id]) >= COSTLY_SHARE} />
      <div class="graph-tools">
        <IconButton icon="plus" label="Zoom in" onClick={() => viewport.zoomBy(1.25)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => viewport.zoomBy(0.8)} />
        <IconButton icon="fit" label="Fit the whole plan" onClick={viewport.fit} />
      </div>
    </div>
  );
}
