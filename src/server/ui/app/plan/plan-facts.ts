import type { PlanNode, QueryDetail } from '../../../../catalog/history/records.js';
import { formatBytes } from '../format.js';
import { FINDING_NAMES } from '../queries/finding-names.js';

export interface Mark {
  readonly label: string;
  readonly tone: 'good' | 'info' | 'warn';
  readonly explanation: string;
}

export interface PlanViewProps {
  readonly query: QueryDetail;
  readonly chosen?: PlanNode;
  onChoose(id?: number): void;
}

/** From this share of the operators' time, one stands out. */
export const COSTLY_SHARE = 0.1;

/** Gives each operator's share of the time of all. */
export function timeShares({ plan }: QueryDetail): (node: PlanNode) => number {
  const total = plan.reduce((sum, { ownMs = 0 }) => sum + ownMs, 0);
  return ({ ownMs = 0 }) => (total > 0 ? ownMs / total : 0);
}

export const argumentsOf = ({ name, description }: PlanNode): string =>
  (description.startsWith(name) ? description.slice(name.length) : description).trim();

/** For where there is room for a few words only. */
export function gistOf(node: PlanNode): string {
  const { scan, join } = node;
  if (scan) return scan.table;
  if (!join?.keys.length) return argumentsOf(node);
  return `${join.type} on ${join.keys.map(([left, right]) => (left === right ? left : `${left} = ${right}`)).join(', ')}`;
}

export const stageNumber = ({ stages }: QueryDetail, id?: number): number | undefined =>
  stages.find((stage) => stage.id === id)?.number;

export function marksOf({ findings }: QueryDetail, { id, adaptive, pruning, spilledBytes }: PlanNode): Mark[] {
  const marks = findings
    .filter(({ node, kind }) => node === id && !(kind === 'spill' && spilledBytes))
    .map(({ kind, evidence }): Mark => ({ label: FINDING_NAMES[kind], tone: 'warn', explanation: evidence }));
  if (spilledBytes)
    marks.push({
      label: `Spill ${formatBytes(spilledBytes)}`,
      tone: 'warn',
      explanation: 'Written to disk for want of memory.',
    });
  if (adaptive.length > 0) marks.push({ label: 'Adaptive', tone: 'info', explanation: adaptive.join('; ') });
  if (pruning.length > 0) marks.push({ label: 'Pruned', tone: 'good', explanation: pruning.join('; ') });
  return marks;
}
