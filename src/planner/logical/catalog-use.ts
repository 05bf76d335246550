import { idsNeedingCatalog } from '../../catalog/functions/registry.js';
import { isReference } from '../../catalog/types/system/types.js';
import type { SqlType } from '../../catalog/types/type.js';

/** Constants, and tables' lists of files. They may be large, and hold no call and no type. */
const DATA_FIELDS = new Set(['value', 'values', 'files', 'statistics', 'parts', 'estimate']);

/**
 * Whether running a plan of either kind may look something up: by a function that needs the catalog, or by reading or
 * showing a `reg*` value. It goes through the plain data, so that no kind of node can be missed.
 */
export function needsCatalog(plan: object): boolean {
  const seen = new Set([plan]);
  for (const part of seen) {
    const { fn, alias, kind } = part as Record<string, unknown>;
    if (typeof fn === 'string' && idsNeedingCatalog.has(fn)) return true;
    if (typeof alias === 'string' && kind === 'int8' && isReference(part as SqlType)) return true;
    for (const field of Object.keys(part)) {
      if (DATA_FIELDS.has(field) && kind !== 'map') continue;
      const inner = (part as Record<string, unknown>)[field];
      if (typeof inner === 'object' && inner !== null && !ArrayBuffer.isView(inner)) seen.add(inner);
    }
  }
  return false;
}
