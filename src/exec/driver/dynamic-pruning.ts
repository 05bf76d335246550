import type { Environment } from '../../catalog/functions/definition.js';
import { compareValues, type Present, type Value } from '../../catalog/types/value.js';
import { nodesOf, transformUp } from '../../planner/logical/tree.js';
import { above, newNode } from '../../planner/physical/nodes.js';
import type { PhysicalPlan, RuntimeFilter, Scan } from '../../planner/physical/plan.js';
import { isOnPartitions, valueForFile } from '../../planner/physical/scans/create.js';
import type { ResultChunk } from './result-chunk.js';

/** With more keys than this, the executors filter by them instead. */
const MAX_KEYS = 100_000;

type Run = (plan: PhysicalPlan) => AsyncIterable<ResultChunk>;

const prunes = (scan: Scan) => (filter: RuntimeFilter) => isOnPartitions(filter.expr, scan.columns);

async function sortedKeys({ source, key }: RuntimeFilter, run: Run): Promise<Present[] | undefined> {
  const read: PhysicalPlan = { ...source, node: newNode(), gathered: true };
  const distinct: PhysicalPlan = {
    ...above(read),
    kind: 'aggregate',
    phase: 'whole',
    output: [key],
    groups: [key],
    accumulations: [],
    bodies: [],
  };
  const keys: Value[] = [];
  for await (const chunk of run(distinct)) {
    if (keys.push(...chunk.column(0)) > MAX_KEYS) return undefined;
  }
  return keys.filter((value) => value !== null).sort(compareValues);
}

function includes(sorted: readonly Present[], value: Value): boolean {
  for (let low = 0, high = sorted.length; value !== null && low < high;) {
    const middle = (low + high) >>> 1;
    const order = compareValues(sorted[middle], value);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}

async function pruned(original: Scan, environment: Environment, run: Run): Promise<Scan> {
  let scan = original;
  for (const filter of original.runtimeFilters.filter(prunes(original))) {
    const keys = await sortedKeys(filter, run);
    const { source, columns, runtimeFilters } = scan;
    if (!keys || !source) continue;
    const parts = source.parts.filter(({ file }) =>
      includes(keys, valueForFile(filter.expr, columns, file, environment)),
    );
    scan = {
      ...scan,
      runtimeFilters: runtimeFilters.filter((other) => other !== filter),
      source: { ...source, parts, dynamicallyPruned: [...source.dynamicallyPruned, filter.expr] },
    };
  }
  return scan;
}

/** Meets the runtime filters on partition columns before any task starts, by fetching their few distinct keys. */
export async function prunePartitions(plan: PhysicalPlan, environment: Environment, run: Run): Promise<PhysicalPlan> {
  const scans = nodesOf(plan).filter(
    (node): node is Scan => node.kind === 'scan' && node.runtimeFilters.some(prunes(node)),
  );
  if (scans.length === 0) return plan;
  const results = await Promise.all(scans.map((scan) => pruned(scan, environment, run)));
  return transformUp(plan, (node) => results.find((scan) => scan.node === node.node) ?? node);
}
