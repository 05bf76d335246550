import { Meter } from '../components/meter.js';
import { formatShare, formatSpan } from '../format.js';
import { gistOf, COSTLY_SHARE, type PlanViewProps, timeShares } from './plan-facts.js';

const SHOWN = 7;

export function CostliestOperators({ query, onChoose }: PlanViewProps) {
  const shareOf = timeShares(query);
  const costliest = query.plan.filter((node) => shareOf(node) >= 0.005).sort((a, b) => shareOf(b) - shareOf(a));
  return (
    <>
      <div class="plan-aside-title">
        <h3>Where the time went</h3>
      </div>
      {costliest.length === 0 && <p class="muted">No operator has been timed.</p>}
      <div class="costliest">
        {costliest.slice(0, SHOWN).map((node) => (
          <button key={node.id} onClick={() => onChoose(node.id)}>
            <span class="operator-title">
              <strong class="ellipsis grow">{node.name}</strong>
              <span class="muted">
                {formatSpan(node.ownMs ?? 0)} · {formatShare(shareOf(node))}
              </span>
            </span>
            <span class="operator-arguments ellipsis">{gistOf(node)}</span>
            <Meter share={shareOf(node)} tone={shareOf(node) >= COSTLY_SHARE ? 'hot' : 'info'} />
          </button>
        ))}
      </div>
    </>
  );
}
