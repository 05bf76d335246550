import { useLayoutEffect, useState } from 'preact/hooks';
import { Section } from '../components/section.js';
import { Segments } from '../components/segments.js';
import { counted } from '../format.js';
import { CostliestOperators } from './costliest-operators.js';
import { OperatorDetails } from './operator-details.js';
import type { PlanViewProps } from './plan-facts.js';
import { PlanGraph } from './plan-graph.js';
import { PlanOutline } from './plan-outline.js';

const VIEWS = [
  ['graph', 'Graph'],
  ['table', 'Table'],
  ['initial', 'Initial plan'],
] as const;

/** A larger plan opens as a table. */
const MOST_DRAWN = 300;

export function PlanSection(props: PlanViewProps) {
  const { query, chosen } = props;
  const [view, setView] = useState<(typeof VIEWS)[number][0]>(query.plan.length > MOST_DRAWN ? 'table' : 'graph');
  useLayoutEffect(() => {
    if (chosen) setView('graph');
  }, [chosen?.id]);
  return (
    <Section
      title="Plan"
      note={counted(query.plan.length, 'operator')}
      tools={<Segments label="View of the plan" choices={VIEWS} value={view} onChange={setView} />}
    >
      {view === 'graph' && (
        <div class="plan">
          <PlanGraph {...props} />
          <aside class="plan-aside">
            {chosen ? <OperatorDetails {...props} chosen={chosen} /> : <CostliestOperators {...props} />}
          </aside>
        </div>
      )}
      {view === 'table' && <PlanOutline query={query} />}
      {view === 'initial' && (
        <pre class="listing" tabIndex={0}>
          {query.initialPlan}
        </pre>
      )}
    </Section>
  );
}
