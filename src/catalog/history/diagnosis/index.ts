import type { Finding } from '../records.js';
import { badEstimate } from './bad-estimate.js';
import { explodingJoin } from './exploding-join.js';
import { missedBroadcast } from './missed-broadcast.js';
import type { Examined, Rule } from './rule.js';
import { skew } from './skew.js';
import { smallFiles } from './small-files.js';
import { spill } from './spill.js';
import { straggler } from './straggler.js';
import { unprunedScan } from './unpruned-scan.js';

/** Causes come before what they lead to. */
const RULES: readonly Rule[] = [
  explodingJoin,
  skew,
  missedBroadcast,
  spill,
  smallFiles,
  unprunedScan,
  straggler,
  badEstimate,
];

const MOST_OF_A_KIND = 3;

/** Says why a query was slow. What ran in the driver is too small to have a reason. */
export function diagnose(query: Examined): Finding[] {
  if (query.stages.length === 0) return [];
  return RULES.flatMap((rule) => {
    const different = new Map(rule(query).map((finding) => [finding.evidence, finding]));
    return [...different.values()].slice(0, MOST_OF_A_KIND);
  });
}
