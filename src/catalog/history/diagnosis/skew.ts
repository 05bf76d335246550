import { counted, formatBytes, MB } from '../figures.js';
import type { Finding, PlanNode, StageSummary } from '../records.js';
import {
  type Examined,
  inputsOf,
  isShuffledJoin,
  keysText,
  nodesIn,
  type Rule,
  shuffleBelow,
  turningOn,
} from './rule.js';

const LEAST_BYTES = 16 * MB;
const FACTOR = 5;

const othersMean = ({ shuffleReadBytes, tasks }: StageSummary, most: number): number =>
  (shuffleReadBytes - most) / Math.max(1, tasks.succeeded - 1);

/** Whether one task read far more of a shuffle by key than the others did, or there was none left for others. */
export function isSkewed(query: Examined, stage: StageSummary): boolean {
  const most = stage.distributions?.shuffleReadBytes.max ?? 0;
  if (stage.state !== 'finished' || most < LEAST_BYTES || most < FACTOR * othersMean(stage, most)) return false;
  if (stage.tasks.succeeded > 1) return true;
  const isAskedFor =
    'spark.sql.adaptive.advisoryPartitionSizeInBytes' in query.settings ||
    nodesIn(query, stage).some(({ kind }) => kind === 'coalesce');
  const spreads = ({ id, name }: StageSummary) =>
    stage.parents.includes(id) && /hashpartitioning.*(?<!, 1)\)$/.test(name);
  return !isAskedFor && query.stages.some(spreads);
}

function forJoin(query: Examined, join: PlanNode): Pick<Finding, 'remedy' | 'sql'> {
  const [left, right] = inputsOf(query, join).map((side) => shuffleBelow(query, side)?.bytes);
  // A side can be split exactly when the other could be shown to several tasks.
  const canSplit = left !== undefined && right !== undefined && join.join?.broadcastable[left >= right ? 1 : 0];
  const sql = turningOn(query, 'spark.sql.adaptive.enabled', 'spark.sql.adaptive.skewJoin.enabled');
  if (canSplit && sql) return { remedy: 'Let adaptive execution divide the large partition among tasks.', sql };
  const force = 'spark.sql.adaptive.forceOptimizeSkewedJoin';
  if (canSplit && !(force in query.settings) && join.adaptive.length === 0) {
    return {
      remedy: 'Divide the large partition among tasks even if that takes one more shuffle.',
      sql: `SET ${force} = true`,
    };
  }
  return {
    remedy: `Filter out the commonest values of ${keysText(join)}, often NULL or a placeholder, or join them apart and add them with UNION ALL.`,
  };
}

export const skew: Rule = (query) =>
  query.stages
    .filter((stage) => isSkewed(query, stage))
    .map((stage) => {
      const most = stage.distributions?.shuffleReadBytes.max ?? 0;
      const nodes = nodesIn(query, stage);
      const join = nodes.findLast(isShuffledJoin);
      const others =
        stage.tasks.succeeded > 1
          ? `the other ${counted(stage.tasks.succeeded - 1, 'task')} read ${formatBytes(othersMean(stage, most))} on average`
          : 'every other partition was empty';
      return {
        kind: 'skew',
        title: 'One task got most of the rows',
        evidence: `In stage ${stage.number}, one task read ${formatBytes(most)} of a shuffle, and ${others}.`,
        ...(join
          ? forJoin(query, join)
          : {
              remedy: 'Rows with one key go to one task. Add a column to the key, or filter out its commonest value.',
            }),
        node: (join ?? nodes.findLast(({ kind }) => kind === 'window' || kind === 'aggregate'))?.id,
        stage: stage.id,
      };
    });
