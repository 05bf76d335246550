import type { PlanNode, Portion } from '../../../../catalog/history/records.js';
import { Alert } from '../components/alert.js';
import { Facts } from '../components/facts.js';
import { IconButton } from '../components/icon-button.js';
import { formatBytes, formatCount, formatShare, formatSpan } from '../format.js';
import { links } from '../router.js';
import { argumentsOf, marksOf, type PlanViewProps, stageNumber, timeShares } from './plan-facts.js';

const portion = (part: Portion | undefined, format = formatCount) =>
  part !== undefined && part.total > 0 && `${format(part.read)} of ${format(part.total)}`;

export function OperatorDetails({ query, chosen: node, onChoose }: PlanViewProps & { chosen: PlanNode }) {
  const { rows, ownMs, bytes, stage, scan, reuses } = node;
  return (
    <>
      <div class="plan-aside-title">
        <h3 class="ellipsis grow">{node.name}</h3>
        <IconButton icon="close" label="Close" onClick={() => onChoose(undefined)} />
      </div>
      <pre>{argumentsOf(node)}</pre>
      {marksOf(query, node).map(({ label, tone, explanation }, index) => (
        <Alert key={index} tone={tone}>
          <strong>{label}</strong>
          <p>{explanation}</p>
        </Alert>
      ))}
      <Facts
        layout="list"
        facts={[
          ['Rows', rows !== undefined && formatCount(rows)],
          ['Estimated', formatCount(node.estimatedRows)],
          ['Time', ownMs !== undefined && `${formatSpan(ownMs)} (${formatShare(timeShares(query)(node))})`],
          [scan ? 'Read' : 'Written', bytes !== undefined && formatBytes(bytes)],
          ['Stage', stage !== undefined && <a href={links.stage(stage)}>Stage {stageNumber(query, stage)}</a>],
          [
            'Reuses',
            reuses !== undefined && (
              <button class="link" onClick={() => onChoose(reuses)}>
                {query.plan[reuses].name}
              </button>
            ),
          ],
          ['Format', scan && (scan.isCached ? `${scan.format}, cached` : scan.format)],
          ['Partitions', portion(scan?.partitions)],
          ['Files', portion(scan?.files)],
          ['Row groups', portion(scan?.rowGroups)],
          ['File bytes', portion(scan?.bytes, formatBytes)],
          ['Rows scanned', scan && formatCount(scan.inputRows)],
        ]}
      />
    </>
  );
}
