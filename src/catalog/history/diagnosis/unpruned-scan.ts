import { quoteIdentifier } from '../../functions/text/quoting.js';
import { counted, formatCount } from '../figures.js';
import type { Finding, ScanFacts } from '../records.js';
import { copyName, type Examined, type Rule, scansOf, turningOn } from './rule.js';

const LEAST_ROWS = 1_000_000;
const MOST_KEPT_SHARE = 0.01;

function remedyFor(query: Examined, scan: ScanFacts): Pick<Finding, 'remedy' | 'sql'> {
  const column = scan.filterColumns.at(0);
  if (column === undefined) {
    return {
      remedy:
        'Data is skipped only where a bare column is compared with constants. Write the filter so, as a range for example, or store the computed value in a column.',
    };
  }
  const sql = turningOn(query, 'spark.sql.parquet.filterPushdown');
  if (sql) return { remedy: "Let the scan use the files' bounds.", sql };
  const sorted = scan.sqlName && `SELECT * FROM ${scan.sqlName} ORDER BY ${quoteIdentifier(column)}`;
  return {
    remedy: `The wanted values of ${column} may lie anywhere. Query a Parquet copy that is sorted by it.`,
    sql: sorted && `CREATE TABLE ${copyName(scan, 'sorted')} AS ${sorted}`,
  };
}

/** A scan that read everything to keep next to nothing. A join's keys or a top-N would take the credit from its own filters. */
export const unprunedScan: Rule = (query) =>
  scansOf(query).flatMap(({ id, scan, rows = 0, stage }) => {
    const { rowGroups, inputRows } = scan;
    if (scan.filters === 0 || scan.runtimeFilters > 0 || scan.isCached || scan.format === 'jdbc') return [];
    if (query.plan.some((node) => node.kind === 'topN' && node.stage === stage)) return [];
    if (rowGroups.total < 2 || rowGroups.read < rowGroups.total) return [];
    if (inputRows < LEAST_ROWS || rows > inputRows * MOST_KEPT_SHARE) return [];
    return {
      kind: 'unpruned-scan',
      title: 'A scan skipped nothing',
      evidence: `The scan of ${scan.table} read all ${counted(rowGroups.total, 'row group')}, and kept ${formatCount(rows)} of ${counted(inputRows, 'row')}.`,
      ...remedyFor(query, scan),
      node: id,
      stage,
    };
  });
