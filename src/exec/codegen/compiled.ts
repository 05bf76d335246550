// Compiled code holds no data and no addresses, so a thread keeps it between queries, and when its memory is renewed.
import type { Workspace } from '../memory/workspace.js';
import { KernelBuilder, type KernelSource } from './kernel-builder.js';
import type { Operand } from './wasm/code.js';
import { MATH_IMPORTS } from './wasm/math-imports.js';

export type Build = (k: KernelBuilder) => Operand | void;

interface Module extends Omit<KernelSource, 'bytes'> {
  readonly code: WebAssembly.Module;
}

export interface Compiled extends Module {
  readonly run: (rows: number, args: number) => number;
  /** The host functions of the kernel that is running it now. */
  readonly active: { calls: readonly (() => void)[] };
}

const MAX_MODULES = 512;

/** In order of last use. */
const modules = new Map<string, Module>();
const instances = new WeakMap<Workspace, WeakMap<Module, Compiled>>();

function moduleFor(key: string, build: Build): Module {
  let module = modules.get(key);
  if (module) {
    modules.delete(key);
  } else {
    const builder = new KernelBuilder();
    const { bytes, ...source } = builder.finish(build(builder) ?? 0);
    module = { code: new WebAssembly.Module(bytes), ...source };
  }
  if (modules.set(key, module).size > MAX_MODULES) modules.delete(modules.keys().next().value as string);
  return module;
}

function instantiate(module: Module, { core, memory }: Workspace): Compiled {
  const active: Compiled['active'] = { calls: [] };
  const own = { memory: memory.wasm, callHost: (index: number) => active.calls[index](), ...MATH_IMPORTS };
  const env = Object.setPrototypeOf(own, core) as WebAssembly.ModuleImports;
  const { exports } = new WebAssembly.Instance(module.code, { env });
  return { active, run: exports.run as Compiled['run'], ...module };
}

/** `key` settles all that `build` emits. */
export function compile(workspace: Workspace, key: string, build: Build): Compiled {
  const module = moduleFor(key, build);
  const known = instances.get(workspace) ?? new WeakMap<Module, Compiled>();
  let compiled = known.get(module);
  if (!compiled) instances.set(workspace, known.set(module, (compiled = instantiate(module, workspace))));
  return compiled;
}
