import { counted, formatBytes, MB } from '../figures.js';
import type { Finding, PlanNode } from '../records.js';
import { type Examined, inputsOf, isShuffledJoin, keysText, type Rule, shuffleBelow, turningOn } from './rule.js';

const LEAST_SHUFFLED_BYTES = 8 * MB;
const FACTOR = 10;
/** Every slot builds the side for itself, so a broadcast of more is no sure gain. */
const MOST_ROWS = 200_000;
const PLANNED = 'spark.sql.autoBroadcastJoinThreshold';
const ADAPTIVE = 'spark.sql.adaptive.autoBroadcastJoinThreshold';

function remedyFor(query: Examined, join: PlanNode, bytes: number): Pick<Finding, 'remedy' | 'sql'> {
  if (join.join?.isHinted) return { remedy: "Take out the join's hint, or make it BROADCAST of the small side." };
  const enough = `'${Math.max(10, Math.ceil((2 * bytes) / MB))}MB'`;
  const statements = [
    ...((query.limits?.broadcastThreshold ?? 0) < bytes ? [`SET ${PLANNED} = ${enough}`] : []),
    ...(ADAPTIVE in query.settings ? [`SET ${ADAPTIVE} = 0`] : []),
    ...[turningOn(query, 'spark.sql.adaptive.enabled') ?? []].flat(),
  ];
  return statements.length > 0
    ? {
        remedy: 'Let the small side be sent to every task, so that the large one stays in place.',
        sql: statements.join('; '),
      }
    : {
        remedy:
          "Put /*+ BROADCAST(name) */ after SELECT, with the small side's name or alias, so that the large one stays in place.",
      };
}

export const missedBroadcast: Rule = (query) =>
  query.plan.filter(isShuffledJoin).flatMap((join) => {
    const sides = inputsOf(query, join).map((side) => shuffleBelow(query, side));
    return sides.flatMap((small, side) => {
      const large = sides.at(1 - side);
      if (small?.bytes === undefined || large?.bytes === undefined || !join.join?.broadcastable[side]) return [];
      const fits = small.bytes <= (query.limits?.broadcastLimit ?? 0) && (small.rows ?? 0) <= MOST_ROWS;
      if (!fits || large.reuses !== undefined || large.bytes < Math.max(LEAST_SHUFFLED_BYTES, FACTOR * small.bytes))
        return [];
      return {
        kind: 'missed-broadcast',
        title: 'A large input was shuffled to meet a small one',
        evidence: `The join on ${keysText(join)} shuffled ${formatBytes(large.bytes)}, and its other side has only ${counted(small.rows ?? 0, 'row')} in ${formatBytes(small.bytes)}.`,
        ...remedyFor(query, join, small.bytes),
        node: join.id,
        stage: join.stage,
      };
    });
  });
