import { inFile } from '../../binary/typed-files.js';

export const fileFault = (thrown: unknown, path: string, column?: string): Error =>
  inFile(thrown, 'Arrow', path, column);

/** Has what goes wrong in `work` name the file, and the column if one is given. */
export function namingFile<Result>(path: string, column: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    throw fileFault(thrown, path, column);
  }
}
