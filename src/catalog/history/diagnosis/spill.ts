import { DEFAULT_SETTINGS } from '../../settings/settings.js';
import { counted, formatBytes, MB } from '../figures.js';
import type { Finding, StageSummary } from '../records.js';
import { type Examined, nodesIn, type Rule } from './rule.js';
import { isSkewed } from './skew.js';

const LEAST_BYTES = MB;
const MOST_PARTITIONS = 10_000;
/** An operator spills at a fifth of its slot, and rows take several times more room in a table than on disk. */
const SHARE_THAT_FITS = 1 / 32;
const FORCED = 'spark.shuffle.spill.numElementsForceSpillThreshold';

function remedyFor(query: Examined, stage: StageSummary): Pick<Finding, 'remedy' | 'sql'> {
  const { settings, limits, stages } = query;
  if (FORCED in settings) {
    return {
      remedy: `${FORCED} sends rows to disk while memory is free.`,
      sql: `SET ${FORCED} = ${DEFAULT_SETTINGS[FORCED]}`,
    };
  }
  const isPartitioned = stages.some(
    ({ id, name }) => stage.parents.includes(id) && /(hash|range)partitioning/.test(name),
  );
  if (!limits || !isPartitioned || limits.shufflePartitions >= MOST_PARTITIONS || isSkewed(query, stage)) {
    return {
      remedy: 'Carry fewer or narrower columns through it, or start the server with a larger --executor-memory.',
    };
  }
  const needed = Math.max(stage.shuffleReadBytes, stage.spilledBytes) / (limits.slotBytes * SHARE_THAT_FITS);
  const partitions = Math.min(
    MOST_PARTITIONS,
    Math.max(2 * limits.shufflePartitions, 2 ** Math.ceil(Math.log2(needed))),
  );
  return {
    remedy: `Cut the shuffle into ${partitions} partitions in place of ${limits.shufflePartitions}, so that each fits in memory.`,
    sql: `SET spark.sql.shuffle.partitions = ${partitions}`,
  };
}

export const spill: Rule = (query) =>
  query.stages
    .filter(({ spilledBytes }) => spilledBytes >= LEAST_BYTES)
    .sort((a, b) => b.spilledBytes - a.spilledBytes)
    .map((stage) => {
      const node = nodesIn(query, stage)
        .sort((a, b) => (b.spilledBytes ?? 0) - (a.spilledBytes ?? 0))
        .at(0);
      return {
        kind: 'spill',
        title: 'Rows did not fit in memory',
        evidence: `In stage ${stage.number}, ${counted(stage.tasks.succeeded, 'task')} put ${formatBytes(stage.spilledBytes)} aside on disk and read it back. A slot has ${formatBytes(query.limits?.slotBytes ?? 0)} of memory.`,
        ...remedyFor(query, stage),
        node: node?.id,
        stage: stage.id,
      };
    });
