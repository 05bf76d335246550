// Compiled code holds no data and no addresses, so a thread keeps it between queries, and when its memory is renewed.
import type { Workspace } from '../memory/workspace.js';
import { KernelBuilder, type KernelSource } from './kernel-builder.js';
import type { Operand } from './wasm/code.js';
import { MATH_IMPORTS } from './wasm/math-imports.js';

export type Build = (k: KernelBuilder) => Operand | void;
type Run = (rows: number, args: number) => number;

interface Generated extends Omit<KernelSource, 'bytes'> {
  readonly module: WebAssembly.Module;
}

export interface Compiled {
  readonly source: Omit<KernelSource, 'bytes'>;
  readonly run: Run;
  /** The host functions of the kernel that is running now. A workspace has one set, so no host function may run a kernel. */
  readonly active: { calls: readonly (() => void)[] };
}

const MAX_ENTRIES = 512;
const MAX_BYTES = 2 ** 23;

/** Keeps what was used last, up to a count and a size. */
class Recent<Value> {
  private readonly entries = new Map<string, Value>();
  private bytes = 0;

  constructor(private readonly sizeOf: (value: Value) => number) {}

  get(key: string, make: () => Value): Value {
    const { entries } = this;
    const value = entries.get(key) ?? make();
    if (!entries.delete(key)) this.bytes += key.length + this.sizeOf(value);
    entries.set(key, value);
    while (entries.size > MAX_ENTRIES || (this.bytes > MAX_BYTES && entries.size > 1)) {
      const [[oldKey, old]] = entries;
      entries.delete(oldKey);
      this.bytes -= oldKey.length + this.sizeOf(old);
    }
    return value;
  }
}

const byShape = new Recent<Generated>(({ constants }) => constants.length);
/** Shapes that differ only in their constants have one module, which V8 then compiles and optimizes only once. */
const byCode = new Recent<WebAssembly.Module>(() => 0);

function generate(build: Build): Generated {
  const builder = new KernelBuilder();
  const { bytes, ...source } = builder.finish(build(builder) ?? 0);
  return {
    ...source,
    module: byCode.get(Buffer.from(bytes.buffer).toString('latin1'), () => new WebAssembly.Module(bytes)),
  };
}

/** The modules' instances over one memory. */
class Instances {
  readonly active: Compiled['active'] = { calls: [] };
  private readonly runs = new WeakMap<WebAssembly.Module, Run>();
  private readonly env: WebAssembly.ModuleImports;

  constructor({ core, memory }: Workspace) {
    this.env = {
      ...core,
      ...MATH_IMPORTS,
      memory: memory.wasm,
      callHost: (index: number) => this.active.calls[index](),
    };
  }

  runOf(module: WebAssembly.Module): Run {
    let run = this.runs.get(module);
    if (!run) this.runs.set(module, (run = new WebAssembly.Instance(module, { env: this.env }).exports.run as Run));
    return run;
  }
}

const byWorkspace = new WeakMap<Workspace, Instances>();

/** `key` settles all that `build` emits. */
export function compile(workspace: Workspace, key: string, build: Build): Compiled {
  const source = byShape.get(key, () => generate(build));
  let instances = byWorkspace.get(workspace);
  if (!instances) byWorkspace.set(workspace, (instances = new Instances(workspace)));
  return { source, run: instances.runOf(source.module), active: instances.active };
}
