// A sort by ranges needs a sample before it can move a row. A table can be sampled without first storing all its rows.
import type { Settings } from '../../../catalog/settings/settings.js';
import { total } from '../../adaptive/partition-sizes.js';
import { newColumn, ref } from '../../logical/expr.js';
import { fixedExchange, newNode, projection } from '../nodes.js';
import type { FilePart, OrderKey, PhysicalPlan, ScanSource } from '../plan.js';
import { decodedBytes } from './bytes.js';
import { rowGroupSizes, scanUnder, withSource } from './projected-scan.js';

/** If the table is in order already, a range may hold all that lies between two of these. */
const MIN_ROW_GROUPS = 32;
const MIN_ROWS = 2 ** 21;
/** Of the bytes that are sorted. Beyond this share, a sample costs about what it saves. */
const MAX_SAMPLED_SHARE = 0.25;

/** The row groups that hold `count` evenly spaced rows. */
function spreadOver(source: ScanSource, rows: number, count: number): FilePart[] {
  let before = 0;
  const holdsPick = (size: number): boolean =>
    Math.round((before * count) / rows) < Math.round(((before += size) * count) / rows);
  return source.parts
    .map(({ file, rowGroups }) => ({
      file,
      rowGroups: rowGroups.filter((index) => holdsPick(file.rowGroups[index].rows)),
    }))
    .filter(({ rowGroups }) => rowGroups.length > 0);
}

/** `planKeysAlone` plans the same input with no columns but the sort's keys. Filters could leave a sample empty. */
export function withSample(
  input: PhysicalPlan,
  planKeysAlone: () => { input: PhysicalPlan; keys: readonly OrderKey[] },
  settings: Settings,
): PhysicalPlan {
  const wide = scanUnder(input);
  const sizes = wide?.filters.length === 0 ? rowGroupSizes(wide.source) : [];
  const rows = total(sizes);
  if (!wide || rows < MIN_ROWS) return input;
  const keysAlone = planKeysAlone();
  const narrow = scanUnder(keysAlone.input);
  if (!narrow) return input;

  const count = Math.max(MIN_ROW_GROUPS, settings['spark.sql.shuffle.partitions'], (MIN_ROWS * sizes.length) / rows);
  const source = { ...narrow.source, parts: spreadOver(narrow.source, rows, count) };
  const sampledRows = total(rowGroupSizes(source));
  const estimate = { rows: sampledRows, bytes: sampledRows * decodedBytes(source, narrow.columns) };
  if (estimate.bytes > MAX_SAMPLED_SHARE * rows * decodedBytes(source, wide.columns)) return input;

  const keys = keysAlone.keys.map(({ column }) => ({ column: newColumn(column.name, column.type), expr: ref(column) }));
  const sample = projection(withSource(keysAlone.input, { ...narrow, source, estimate }), keys);
  const right = fixedExchange(sample, { kind: 'sampled' });
  return { kind: 'presampled', node: newNode(), output: input.output, estimate: input.estimate, left: input, right };
}
