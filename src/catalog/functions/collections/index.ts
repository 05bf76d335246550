import type { Family } from '../define.js';

export const COLLECTION_FAMILIES: readonly Family[] = [];
