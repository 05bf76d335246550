import type { FileSplit, SplitRowGroup } from '../../executor/task-spec.js';
import type { RowTest } from './row-filter.js';

/** What an operator tells a scan in its own task about the rows that it wants. The answers may change as rows arrive. */
export interface ScanGuide {
  /** Of the scan. */
  readonly node: number;
  readonly test: RowTest;
  /** Gives the splits, and the row groups of each, in the order in which to read them. */
  arrange(splits: readonly FileSplit[]): readonly FileSplit[];
  /** Asked just before the row group would be read. */
  wants(split: FileSplit, rowGroup: SplitRowGroup): boolean;
}
