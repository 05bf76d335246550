import type { Family } from '../define.js';

export const SPARK_FAMILIES: readonly Family[] = [];
