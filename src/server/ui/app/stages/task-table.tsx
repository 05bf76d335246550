import type { StageDetail } from '../../../../catalog/history/records.js';
import { DataTable } from '../components/data-table.js';
import { Section } from '../components/section.js';
import { counted } from '../format.js';
import { VOLUME_COLUMNS } from '../queries/volume-facts.js';
import { attemptColumns } from './attempt-columns.js';

export function TaskTable({ stage }: { stage: StageDetail }) {
  return (
    <Section title="Tasks" note={counted(stage.attempts.length, 'attempt')}>
      <DataTable
        columns={[...attemptColumns(stage), ...VOLUME_COLUMNS]}
        rows={stage.attempts}
        rowKey={({ id }) => id}
        pageSize={25}
      />
    </Section>
  );
}
