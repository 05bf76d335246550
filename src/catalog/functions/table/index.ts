import type { TableFunction } from '../definition.js';

export const GENERATORS: readonly TableFunction[] = [];
