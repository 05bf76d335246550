import type { InputFile } from './store.js';

let bytesRead = 0;

/** By this thread, from all files. A thread runs one scan at a time, so the growth in a step is that scan's. */
export const bytesReadSoFar = (): number => bytesRead;

export const counted = (file: InputFile): InputFile => ({
  read(target, offset, bytes, position) {
    file.read(target, offset, bytes, position);
    bytesRead += bytes;
  },
  expect: (ranges) => file.expect(ranges),
  close: () => file.close(),
});
