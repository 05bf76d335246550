import type { PlanNode } from '../../../../catalog/history/records.js';
import { DataTable, numberColumn, type TableColumn } from '../components/data-table.js';
import { Meter } from '../components/meter.js';
import { bytesOrNothing, formatCount, formatSpan, NOTHING, px } from '../format.js';
import { links } from '../router.js';
import { Marks } from './marks.js';
import { argumentsOf, COSTLY_SHARE, marksOf, type PlanViewProps, stageNumber, timeShares } from './plan-facts.js';

const INDENT = 14;
const DEEPEST_INDENT = 20;

/** Only the inputs of an operator that has several are set in, so that a long chain stays readable. */
function depthsOf(plan: readonly PlanNode[]): number[] {
  const depths = plan.map(() => 0);
  for (const { id, children } of plan)
    for (const child of children) depths[child] = depths[id] + Number(children.length > 1);
  return depths;
}

export function PlanOutline({ query }: Pick<PlanViewProps, 'query'>) {
  const depths = depthsOf(query.plan);
  const branches = new Set(query.plan.flatMap(({ children }) => (children.length > 1 ? children : [])));
  const shareOf = timeShares(query);
  const operator = (node: PlanNode) => (
    <div
      class="outline-row"
      title={node.description}
      style={{ paddingLeft: px(Math.min(depths[node.id], DEEPEST_INDENT) * INDENT) }}
    >
      <strong class={branches.has(node.id) ? 'branch' : undefined}>{node.name}</strong>
      <Marks marks={marksOf(query, node)} />
      <span class="operator-arguments ellipsis">{argumentsOf(node)}</span>
    </div>
  );
  const measured = (format: (value: number) => string) => (value: number) => (value < 0 ? NOTHING : format(value));
  const columns: TableColumn<PlanNode>[] = [
    { title: 'Operator', cell: operator, order: ({ id }) => id, look: 'fill' },
    {
      title: 'Stage',
      cell: ({ stage }) =>
        stage === undefined ? NOTHING : <a href={links.stage(stage)}>{stageNumber(query, stage)}</a>,
      look: 'number',
    },
    numberColumn('Rows', ({ rows = -1 }) => rows, measured(formatCount)),
    numberColumn('Estimated', ({ estimatedRows }) => estimatedRows, formatCount, 'minor muted'),
    numberColumn('Bytes', ({ bytes = 0 }) => bytes, bytesOrNothing),
    numberColumn('Time', ({ ownMs = -1 }) => ownMs, measured(formatSpan)),
    {
      title: 'Share',
      cell: (node) =>
        shareOf(node) >= 0.01 && <Meter share={shareOf(node)} tone={shareOf(node) >= COSTLY_SHARE ? 'hot' : 'info'} />,
      look: 'minor',
    },
  ];
  return <DataTable columns={columns} rows={query.plan} rowKey={({ id }) => id} pageSize={200} />;
}
