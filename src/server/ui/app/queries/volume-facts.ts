import type { Volumes } from '../../../../catalog/history/records.js';
import type { Fact } from '../components/facts.js';
import { numberColumn, type TableColumn } from '../components/data-table.js';
import { bytesOrNothing } from '../format.js';

const VOLUMES = [
  ['Input', 'inputBytes'],
  ['Shuffle read', 'shuffleReadBytes'],
  ['Shuffle write', 'shuffleWriteBytes'],
  ['Spill', 'spilledBytes'],
] as const;

export const volumeFacts = (volumes: Volumes): Fact[] =>
  VOLUMES.map(([label, field]) => [label, bytesOrNothing(volumes[field])]);

export const VOLUME_COLUMNS: readonly TableColumn<Volumes>[] = VOLUMES.map(([label, field]) =>
  numberColumn(label, (volumes) => volumes[field], bytesOrNothing),
);
