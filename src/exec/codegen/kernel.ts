import type { Environment } from '../../catalog/functions/definition.js';
import { fingerprint } from '../../planner/logical/expr.js';
import type { Vector } from '../memory/batch.js';
import { ALL_VALID } from '../memory/layout.js';
import { TextHeap } from '../memory/text-heap.js';
import type { Scope } from '../memory/workspace.js';
import { type Build, compile, type Compiled } from './compiled.js';
import { FIXED_ARGUMENTS } from './kernel-builder.js';

/** What function bodies may ask of the task that they run in. */
export interface CallContext {
  readonly environment: Environment;
  readonly partition: number;
  nextSeed(): number;
  readonly task?: { checkCancelled(): void };
}

const MAX_LASTING_TEXT_BYTES = 2 ** 21;

/** A generated loop, ready to run in one scope. */
export class Kernel {
  private readonly compiled: Compiled;
  private readonly table: number;
  private readonly heap: TextHeap;
  private readonly calls: readonly (() => void)[];
  private callNumber = 0;
  private heapNumber = 1;

  /** `shape` is plain data that settles all that `build` emits. A kernel that calls function bodies needs a `context`. */
  constructor(
    private readonly scope: Scope,
    shape: unknown,
    build: Build,
    context?: CallContext,
  ) {
    const { arena, memory } = scope;
    this.compiled = compile(scope.workspace, fingerprint(shape), build);
    const { constants, argumentCount, hostFunctions, scratchBytes } = this.compiled.source;
    this.heap = new TextHeap(scope);
    this.table = arena.allocate(8 * argumentCount + constants.length);
    const constantsAddress = this.table + 8 * argumentCount;
    memory.bytes.set(constants, constantsAddress);
    memory.i32.set(
      [constantsAddress, this.heap.address, scratchBytes && arena.allocateZeroed(scratchBytes)],
      this.table >> 2,
    );
    this.calls = hostFunctions.map((host) => {
      if (!context) throw new Error('a kernel that calls function bodies was given no context');
      const { environment, partition } = context;
      return host({
        views: memory,
        environment,
        partition,
        nextSeed: () => context.nextSeed(),
        checkCancelled: () => context.task?.checkCancelled(),
        allocateText: this.heap.allocate,
      });
    });
  }

  /** Takes the arguments in the order in which `build` declared them. Text from the call before is gone. */
  run(rows: number, ...args: (number | readonly Vector[])[]): number {
    const { i32 } = this.scope.memory;
    if (!this.compiled.source.hasLastingText || this.heap.bytes > MAX_LASTING_TEXT_BYTES) {
      this.heap.clear();
      this.heapNumber++;
    }
    let at = (this.table >> 2) + FIXED_ARGUMENTS;
    i32[at - 2] = ++this.callNumber;
    i32[at - 1] = this.heapNumber;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg === 'number') {
        i32[at++] = arg;
        continue;
      }
      for (let j = 0; j < arg.length; j++) {
        i32[at++] = arg[j].data;
        i32[at++] = arg[j].validity || ALL_VALID;
      }
    }
    this.compiled.active.calls = this.calls;
    return this.compiled.run(rows, this.table);
  }
}
