import { useMemo } from 'preact/hooks';
import type { StageDetail, TaskAttempt } from '../../../../catalog/history/records.js';
import { DataTable } from '../components/data-table.js';
import { Section } from '../components/section.js';
import { formatCount } from '../format.js';
import { attemptColumns } from './attempt-columns.js';

const errorText = ({ error }: TaskAttempt) => (
  <>
    {error?.message} <code class="muted">{error?.code}</code>
  </>
);

export function FailedAttempts({ stage }: { stage: StageDetail }) {
  const failed = useMemo(() => stage.attempts.filter(({ state }) => state === 'failed' || state === 'lost'), [stage]);
  if (failed.length === 0) return null;
  return (
    <Section title="Failed attempts" note={formatCount(stage.tasks.failed)}>
      <DataTable
        columns={[...attemptColumns(stage), { title: 'Error', cell: errorText, look: 'fill wrap' }]}
        rows={failed}
        rowKey={({ id }) => id}
        pageSize={10}
      />
    </Section>
  );
}
