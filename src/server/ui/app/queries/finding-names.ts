import type { FindingKind } from '../../../../catalog/history/records.js';

export const FINDING_NAMES: Record<FindingKind, string> = {
  skew: 'Skew',
  straggler: 'Straggler',
  spill: 'Spill',
  'small-files': 'Small files',
  'exploding-join': 'Exploding join',
  'missed-broadcast': 'Missed broadcast',
  'unpruned-scan': 'Nothing pruned',
  'bad-estimate': 'Bad estimate',
};
