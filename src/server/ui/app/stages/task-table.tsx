import type { StageDetail, TaskAttempt } from '../../../../catalog/history/records.js';
import { DataTable, numberColumn } from '../components/data-table.js';
import { Section } from '../components/section.js';
import { counted, countOrNothing } from '../format.js';
import { VOLUME_COLUMNS } from '../queries/volume-facts.js';
import { attemptColumns } from './attempt-columns.js';

const ROWS_READ = numberColumn<TaskAttempt>(
  'Rows read',
  ({ inputRows, shuffleReadRows }) => inputRows + shuffleReadRows,
  countOrNothing,
  'minor',
);

export function TaskTable({ stage }: { stage: StageDetail }) {
  return (
    <Section title="Tasks" note={counted(stage.attempts.length, 'attempt')}>
      <DataTable
        columns={[...attemptColumns(stage), ROWS_READ, ...VOLUME_COLUMNS]}
        rows={stage.attempts}
        rowKey={({ id }) => id}
        pageSize={25}
      />
    </Section>
  );
}
