import type { DataFile } from '../../../catalog/tables/table.js';

/** How many of a table's partitions these files lie in. */
export const partitionsIn = (files: readonly DataFile[]): number =>
  new Set(
    files.map(({ partitionValues }) =>
      JSON.stringify(partitionValues.map((value) => (value === null ? null : String(value)))),
    ),
  ).size;
