import type { StageDetail, TaskAttempt } from '../../../../catalog/history/records.js';
import { numberColumn, type TableColumn, textColumn } from '../components/data-table.js';
import { StateBadge } from '../components/state-badge.js';
import { formatSpan } from '../format.js';

export const attemptColumns = (stage: StageDetail): TableColumn<TaskAttempt>[] => [
  numberColumn('Task', ({ index }) => index, String),
  {
    title: 'Attempt',
    cell: ({ attempt, isSpeculative }) => `${attempt}${isSpeculative ? ' (speculative)' : ''}`,
    order: ({ attempt }) => attempt,
    look: 'number',
  },
  { title: 'State', cell: ({ state }) => <StateBadge state={state} />, order: ({ state }) => state },
  textColumn('Executor', ({ executor }) => executor),
  numberColumn(
    'Started',
    ({ startedAt }) => Math.max(startedAt - stage.startedAt, 0),
    (offset) => `+${formatSpan(offset)}`,
    'minor',
  ),
  numberColumn('Duration', ({ durationMs }) => durationMs, formatSpan),
];
