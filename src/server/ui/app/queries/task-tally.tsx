import type { TaskCounts } from '../../../../catalog/history/records.js';
import { formatCount, NOTHING } from '../format.js';

export function TaskTally({ tasks: { total, succeeded, failed } }: { tasks: TaskCounts }) {
  if (total === 0) return <>{NOTHING}</>;
  return (
    <>
      {succeeded < total && `${formatCount(succeeded)} / `}
      {formatCount(total)}
      {failed > 0 && <span class="bad toned"> ({formatCount(failed)} failed)</span>}
    </>
  );
}
