// V8 collects by the size of its own heap, which says little of the buffers and WebAssembly memory that hang on it.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

type Collect = (options?: { type: 'minor' }) => void;

let collect: Collect | undefined;

function collector(): Collect {
  // The flag is the whole process's, so another thread may turn it off in between.
  while (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc') as Collect | undefined;
    setFlagsFromString('--no-expose-gc');
  }
  return collect;
}

export const collectYoungGarbage = (): void => collector()({ type: 'minor' });

export const collectAllGarbage = (): void => collector()();
