import type { PlanNode } from '../../../../catalog/history/records.js';
import { classes, formatBytes, formatCompact, formatShare, formatSpan } from '../format.js';
import { Marks } from './marks.js';
import { gistOf, COSTLY_SHARE, type Mark } from './plan-facts.js';

interface Props {
  node: PlanNode;
  share: number;
  marks: readonly Mark[];
  isChosen: boolean;
  onClick(): void;
}

function figuresOf({ rows, estimatedRows, ownMs, bytes }: PlanNode): string {
  if (rows === undefined) return `${formatCompact(Math.round(estimatedRows))} rows estimated`;
  const figures = [
    `${formatCompact(rows)} ${rows === 1 ? 'row' : 'rows'}`,
    ownMs !== undefined && formatSpan(ownMs),
    bytes && formatBytes(bytes),
  ];
  return figures.filter(Boolean).join(' · ');
}

export function OperatorCard({ node, share, marks, isChosen, onClick }: Props) {
  return (
    <button
      class={classes('operator', share >= COSTLY_SHARE && 'costly')}
      aria-pressed={isChosen}
      title={node.description}
      onClick={onClick}
    >
      <span class="operator-title">
        <strong class="ellipsis">{node.name}</strong>
        {share >= 0.01 && <span class="operator-share">{formatShare(share)}</span>}
      </span>
      <span class="operator-arguments ellipsis">{gistOf(node)}</span>
      <span class="operator-figures ellipsis">{figuresOf(node)}</span>
      <Marks marks={marks} />
    </button>
  );
}
