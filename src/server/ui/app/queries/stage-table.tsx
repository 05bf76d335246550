import type { QueryDetail, StageSummary } from '../../../../catalog/history/records.js';
import { DataTable, numberColumn, type TableColumn } from '../components/data-table.js';
import { Meter } from '../components/meter.js';
import { StateBadge } from '../components/state-badge.js';
import { formatSpan } from '../format.js';
import { links } from '../router.js';
import { TaskTally } from './task-tally.js';
import { VOLUME_COLUMNS } from './volume-facts.js';

export function StageTable({ query: { stages, startedAt, durationMs } }: { query: QueryDetail }) {
  const lengthOf = (stage: StageSummary) => Math.max((stage.endedAt ?? startedAt + durationMs) - stage.startedAt, 0);
  const columns: TableColumn<StageSummary>[] = [
    {
      title: 'Stage',
      cell: ({ id, number }) => <a href={links.stage(id)}>Stage {number}</a>,
      order: ({ number }) => number,
    },
    { title: 'State', cell: ({ state }) => <StateBadge state={state} /> },
    {
      title: 'Ends in',
      cell: ({ name }) => (
        <div class="ellipsis" title={name}>
          {name}
        </div>
      ),
      look: 'fill',
    },
    {
      title: 'When',
      cell: (stage) => <Meter from={(stage.startedAt - startedAt) / durationMs} share={lengthOf(stage) / durationMs} />,
      look: 'wide-meter minor',
    },
    numberColumn('Duration', lengthOf, formatSpan),
    {
      title: 'Tasks',
      cell: ({ tasks }) => <TaskTally tasks={tasks} />,
      order: ({ tasks }) => tasks.total,
      look: 'number',
    },
    ...VOLUME_COLUMNS,
  ];
  return <DataTable columns={columns} rows={stages} rowKey={({ id }) => id} pageSize={50} />;
}
