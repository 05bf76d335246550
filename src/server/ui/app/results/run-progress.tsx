import type { Progress } from '../../../../catalog/history/records.js';
import { counted, formatBytes, formatCount } from '../format.js';

function describe({ stages, tasks, inputBytes, rows }: Progress): string {
  const parts = [
    stages.total > 0 && `${formatCount(stages.finished)} of ${counted(stages.total, 'stage')}`,
    tasks.total > 0 && `${formatCount(tasks.succeeded)} of ${counted(tasks.total, 'task')}`,
    inputBytes > 0 && `${formatBytes(inputBytes)} read`,
    rows > 0 && counted(rows, 'row'),
  ];
  return parts.filter(Boolean).join(' · ');
}

export function RunProgress({ progress, isQueued }: { progress?: Progress; isQueued: boolean }) {
  return (
    <div class="empty loading">
      <progress aria-label="Progress" value={progress?.fraction ?? 0} />
      <p>{isQueued ? 'Waiting for its turn' : progress && describe(progress)}</p>
    </div>
  );
}
