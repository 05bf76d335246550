import type { TableSource } from './source.js';

/** Each is loaded on first use, and has its reader listed in exec/formats/index.ts. */
export const TABLE_SOURCES = new Map<string, () => Promise<TableSource>>([
  ['jdbc', async () => (await import('./jdbc.js')).jdbcSource],
  ['delta', async () => (await import('./delta.js')).deltaSource],
]);
