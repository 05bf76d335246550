// A top-N of wide rows first finds where its rows lie, and only then reads the rest of them.
import { INT8, TEXT } from '../../../catalog/types/type.js';
import { total } from '../../adaptive/partition-sizes.js';
import { newColumn } from '../../logical/expr.js';
import { passThrough } from '../../logical/tree.js';
import { field, fixedExchange, isAmong, newNode, projection } from '../nodes.js';
import type { Field, PhysicalPlan, ScanField, TopN } from '../plan.js';
import { decodedBytes } from './bytes.js';
import { rowGroupSizes, scanUnder, type SourcedScan, withSource } from './projected-scan.js';

/** Fewer bytes are decoded in less time than two more stages take. */
const MIN_SAVED_BYTES = 32 * 2 ** 20;
/** Of the columns that could be saved, the share that a top-N's bar does not spare anyway. */
const SHARE_UNSPARED = 0.6;

/** `early` are the columns that are read in any case. Fetching one row may mean decoding its whole row group. */
function isWorthFetching(
  { source, cache, columns, output }: SourcedScan,
  early: readonly Field[],
  count: number,
): boolean {
  if (cache) return false;
  const { parts } = source;
  const sizes = rowGroupSizes(source);
  const fetched = columns.filter((column) => isAmong(output, column));
  const late = fetched.filter((column) => !isAmong(early, column));
  const shareFetched = 1 - Math.exp(-count / sizes.length);
  const savedPerRow = SHARE_UNSPARED * decodedBytes(source, late) - shareFetched * decodedBytes(source, fetched);
  const namesFiles = new Set(parts.map(({ file }) => file.path)).size === parts.length;
  return namesFiles && savedPerRow * total(sizes) >= MIN_SAVED_BYTES;
}

/** `planKeysAlone` plans the same top-N with no columns but its keys. */
export function withLateColumns(top: TopN, planKeysAlone: () => TopN): TopN {
  const wide = scanUnder(top.input);
  if (!wide || !isWorthFetching(wide, [], top.count)) return top;
  const keysAlone = planKeysAlone();
  const narrow = scanUnder(keysAlone.input);
  if (!narrow || !isWorthFetching(wide, narrow.columns, top.count)) return top;

  const path: ScanField = { ...field(newColumn('file_path', TEXT), false), index: -1, isFilePath: true };
  const position: ScanField = { ...field(newColumn('row_position', INT8), false), index: -1 };
  const address = [path, position].map((column) => field(column, false));
  const addressed = { ...narrow, columns: [...narrow.columns, path, position], output: [...narrow.output, ...address] };
  const input = withSource(keysAlone.input, addressed, address);
  const found = projection({ ...keysAlone, input, output: input.output }, address.map(passThrough));

  const { estimate } = top;
  const columns = [...wide.columns.filter((column) => isAmong(wide.output, column)), position];
  const fetch: PhysicalPlan = {
    kind: 'fetch',
    node: newNode(),
    output: wide.output,
    estimate,
    left: { ...wide, columns, filters: [], buckets: undefined, estimate },
    right: fixedExchange(found, { kind: 'broadcast' }),
  };
  return { ...top, input: withSource(top.input, fetch) };
}
