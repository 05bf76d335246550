import type { Family } from '../define.js';

export const SESSION_FAMILIES: readonly Family[] = [];
