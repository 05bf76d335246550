import { useLayoutEffect, useMemo } from 'preact/hooks';
import { IconButton } from '../components/icon-button.js';
import { classes, px } from '../format.js';
import { links } from '../router.js';
import { type Box, layOut } from './layout.js';
import { Minimap } from './minimap.js';
import { OperatorCard } from './operator-card.js';
import { PlanBackdrop } from './plan-backdrop.js';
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
  const layout = useMemo(() => layOut(plan, query.roots), [shape]);
  const viewport = useViewport(layout);
  const { scale } = viewport;
  const shareOf = timeShares(query);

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
            <PlanBackdrop plan={plan} layout={layout} />
            {plan.map((node) => (
              <div key={node.id} class="operator-place" style={placed(layout.boxes[node.id])}>
                {node.stage !== undefined && layout.stageHeads.has(node.id) && (
                  <a class="stage-title" href={links.stage(node.stage)}>
                    Stage {stageNumber(query, node.stage)}
                  </a>
                )}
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
