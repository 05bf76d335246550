// For plans that read a table twice: once for its keys alone, and once for the rest.
import { ref } from '../../logical/expr.js';
import type { Field, PhysicalPlan, Scan, ScanSource } from '../plan.js';
import { isInert } from '../properties.js';

export type SourcedScan = Scan & { readonly source: ScanSource };

/** The scan of Parquet files under some projections, if none of those could fail for a row that it is spared. */
export function scanUnder(plan: PhysicalPlan): SourcedScan | undefined {
  if (plan.kind === 'project') return isInert(plan) ? scanUnder(plan.input) : undefined;
  const isParquet = plan.kind === 'scan' && plan.source && (plan.format?.name ?? 'parquet') === 'parquet';
  return isParquet ? (plan as SourcedScan) : undefined;
}

/** Puts something else in the scan's place, and passes any further columns of that up through the projections. */
export function withSource(plan: PhysicalPlan, source: PhysicalPlan, further: readonly Field[] = []): PhysicalPlan {
  if (plan.kind !== 'project') return source;
  const input = withSource(plan.input, source, further);
  const output = [...plan.output, ...further];
  return { ...plan, input, output, exprs: [...plan.exprs, ...further.map(ref)], estimate: input.estimate };
}

export const rowGroupSizes = ({ parts }: ScanSource): number[] =>
  parts.flatMap(({ file, rowGroups }) => rowGroups.map((index) => file.rowGroups[index].rows));
