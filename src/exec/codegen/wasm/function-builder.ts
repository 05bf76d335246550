import {
  add,
  type Bytes,
  type Code,
  ge,
  type MemoryType,
  type Operand,
  typed,
  unsignedLeb,
  type ValueType,
} from './code.js';
import { encodeModule, END, type Import } from './module.js';

export interface Local extends Code {
  readonly index: number;
}

/** A branch to it leaves a block, or starts a loop again. */
export interface Label {
  readonly depth: number;
}

const STORES: Record<MemoryType, number> = { i32: 0x36, i64: 0x37, f64: 0x39, u8: 0x3a };
const MAX_HOISTED = 128;
const NO_RESULT = 0x40;

/** Builds a module with one function, `run(i32, i32): i32`. Its memory and what it calls come from `env`. */
export class FunctionBuilder {
  private readonly localTypes: ValueType[] = [];
  private readonly imports: Import[] = [];
  private readonly prologue: Bytes[] = [];
  private readonly body: Bytes[] = [];
  private readonly live: Local[] = [];
  private readonly spare: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [] };
  private depth = 0;
  readonly params = [this.newLocal('i32'), this.newLocal('i32')] as const;

  get liveLocals(): number {
    return this.live.length;
  }

  /** It may hold anything at first. */
  local(type: ValueType): Local {
    const local = this.spare[type].pop() ?? this.newLocal(type);
    this.live.push(local);
    return local;
  }

  /** Lets the locals after the first `count` be used again. V8 takes time by locals times branches to compile. */
  releaseLocals(count: number, except: readonly (Code | undefined)[] = []): void {
    for (const local of this.live.splice(count))
      (except.includes(local) ? this.live : this.spare[local.type]).push(local);
  }

  /** Computes the value here, once. */
  let(value: Code): Local {
    const local = this.local(value.type);
    this.set(local, value);
    return local;
  }

  /** For a cheap value that never changes: computes it once per call, before everything else, if there are not too many. */
  hoist(value: Code): Code {
    if (this.prologue.length >= MAX_HOISTED) return value;
    const local = this.newLocal(value.type);
    this.prologue.push([value.bytes, 0x21, unsignedLeb(local.index)]);
    return local;
  }

  set(local: Local, value: Operand): void {
    this.body.push([typed(local.type, value).bytes, 0x21, unsignedLeb(local.index)]);
  }

  store(type: MemoryType, address: Operand, offset: number, value: Operand): void {
    const stored = typed(type === 'u8' ? 'i32' : type, value);
    this.body.push([typed('i32', address).bytes, stored.bytes, STORES[type], 0, unsignedLeb(offset)]);
  }

  call(name: string, result: ValueType, ...args: Code[]): Code {
    return { type: result, bytes: this.invocation(name, [result], args) };
  }

  perform(name: string, ...args: Code[]): void {
    this.body.push(this.invocation(name, [], args));
  }

  if(condition: Code, then: () => void, otherwise?: () => void): void {
    this.body.push(typed('i32', condition).bytes);
    this.nest(0x04, () => {
      then();
      if (!otherwise) return;
      this.body.push([0x05]);
      otherwise();
    });
  }

  block(body: (exit: Label) => void): void {
    this.nest(0x02, body);
  }

  loop(body: (again: Label) => void): void {
    this.nest(0x03, body);
  }

  /** Runs the body for 0 up to before `count`. */
  repeat(count: Code, body: (index: Code) => void): void {
    const index = this.local('i32');
    this.set(index, 0);
    this.block((exit) =>
      this.loop((again) => {
        this.branchIf(ge(index, count), exit);
        body(index);
        this.set(index, add(index, 1));
        this.branch(again);
      }),
    );
  }

  branch(label: Label): void {
    this.body.push([0x0c, unsignedLeb(this.depth - label.depth)]);
  }

  branchIf(condition: Code, label: Label): void {
    this.body.push([typed('i32', condition).bytes, 0x0d, unsignedLeb(this.depth - label.depth)]);
  }

  /** Tells the compiler that the call before it threw. */
  unreachable(): void {
    this.body.push([0x00]);
  }

  /** Lets go of the code, since the closures of host functions keep the builder alive. */
  finish(result: Operand): Uint8Array<ArrayBuffer> {
    const code = [this.prologue.splice(0), this.body.splice(0), typed('i32', result).bytes];
    return encodeModule(this.imports, this.localTypes.slice(this.params.length), code);
  }

  private newLocal(type: ValueType): Local {
    const index = this.localTypes.push(type) - 1;
    return { type, index, bytes: [0x20, unsignedLeb(index)] };
  }

  private nest(opcode: number, body: (label: Label) => void): void {
    this.body.push([opcode, NO_RESULT]);
    body({ depth: ++this.depth });
    this.depth--;
    this.body.push([END]);
  }

  private invocation(name: string, results: ValueType[], args: Code[]): Bytes {
    let index = this.imports.findIndex((known) => known.name === name);
    if (index < 0) index = this.imports.push({ name, results, params: args.map((arg) => arg.type) }) - 1;
    return [args.map((arg) => arg.bytes), 0x10, unsignedLeb(index)];
  }
}
