import type { Volumes } from './records.js';

export const noVolumes = (): Record<keyof Volumes, number> => ({
  inputBytes: 0,
  inputRows: 0,
  shuffleReadBytes: 0,
  shuffleReadRows: 0,
  shuffleWriteBytes: 0,
  shuffleWriteRows: 0,
  spilledBytes: 0,
});

export const VOLUMES = Object.keys(noVolumes()) as readonly (keyof Volumes)[];
