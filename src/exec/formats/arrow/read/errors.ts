import { inFile as naming } from '../../binary/typed-files.js';

export const fileFault = (thrown: unknown, path: string, column?: string): Error =>
  naming(thrown, 'Arrow', path, column);

/** Has what goes wrong in `work` name the file, and the column if one is given. */
export function inFile<Result>(path: string, column: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    throw fileFault(thrown, path, column);
  }
}
