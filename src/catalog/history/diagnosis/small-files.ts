import { counted, formatBytes, MB } from '../figures.js';
import type { Finding, ScanFacts } from '../records.js';
import { copyName, type Rule, scansOf } from './rule.js';

const SMALL_BYTES = MB;
const LEAST_FILES = 50;
/** Where each partition or bucket has about one file, only another layout would help, which is worth it later. */
const LEAST_FILES_OF_A_LAYOUT = 256;
const GOOD_FILE_BYTES = 128 * MB;

const canBeJoined = ({ files, partitions, buckets }: ScanFacts): boolean =>
  files.read >= 2 * (partitions?.read ?? 1) * buckets;

function remedyFor(scan: ScanFacts): Pick<Finding, 'remedy' | 'sql'> {
  const { sqlName } = scan;
  if (sqlName && scan.isManaged && canBeJoined(scan))
    return { remedy: 'Join them into larger files.', sql: `OPTIMIZE ${sqlName}` };
  const tasks = Math.max(1, Math.ceil(scan.bytes.total / GOOD_FILE_BYTES));
  return {
    remedy: `${canBeJoined(scan) ? 'Copy' : 'There are too many partitions or buckets for so few rows. Copy'} the rows into a table with fewer files, and query that.`,
    sql: sqlName && `CREATE TABLE ${copyName(scan, 'compact')} AS SELECT /*+ COALESCE(${tasks}) */ * FROM ${sqlName}`,
  };
}

export const smallFiles: Rule = (query) =>
  scansOf(query).flatMap(({ id, scan, stage }) => {
    const { files, bytes } = scan;
    const isMany = files.read >= (canBeJoined(scan) ? LEAST_FILES : LEAST_FILES_OF_A_LAYOUT);
    const isBeingRewritten = query.plan.some(
      ({ kind, description }) => kind === 'write' && description.endsWith(` ${scan.table}`),
    );
    // Whole files count, since pruning may leave a small part of a large one.
    const meanBytes = Math.max(bytes.read / files.read, bytes.total / files.total);
    if (!isMany || meanBytes >= SMALL_BYTES || scan.isCached || scan.format === 'jdbc' || isBeingRewritten) return [];
    return {
      kind: 'small-files',
      title: 'Too many small files',
      evidence: `The scan of ${scan.table} had ${counted(files.read, 'file')} to open, of ${formatBytes(meanBytes)} on average.`,
      ...remedyFor(scan),
      node: id,
      stage,
    };
  });
