// Runs on a side thread, and reads blocks from another executor as a slot does.
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { enterPeering } from '../../dist/exec/shuffle/network/peering.js';
import { Prefetcher } from '../../dist/exec/shuffle/network/prefetcher.js';
import { enterTask } from '../../dist/exec/storage/thread-context.js';

/** Gives the bytes of the segments. `tell` is told how many it has read, before each range. */
export function read({ peering, segments, cancelFlag }, tell) {
  enterPeering(peering);
  enterTask({
    checkCancelled() {
      if (cancelFlag && Atomics.load(cancelFlag, 0)) throw new Error('the task was cancelled');
    },
  });
  const scope = new Workspace(4 << 20).newScope();
  try {
    const source = new Prefetcher(scope, segments);
    const target = scope.arena.allocate(source.rangeBytes);
    const ranges = [];
    let total = 0;
    for (const segment of segments) {
      for (let position = segment.start; position < segment.end; position += source.rangeBytes) {
        const bytes = Math.min(source.rangeBytes, segment.end - position);
        tell?.(total);
        source.read(segment, target, bytes);
        ranges.push(Buffer.from(scope.memory.bytes.subarray(target, target + bytes)));
        total += bytes;
      }
    }
    return Buffer.concat(ranges);
  } finally {
    scope.arena.release();
  }
}
