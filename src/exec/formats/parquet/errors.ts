import type { SqlError } from '../../../catalog/errors.js';
import { fileError } from '../errors.js';

export const inFile = (thrown: unknown, path: string, column?: string): SqlError =>
  fileError(thrown, 'Parquet', path, column);
