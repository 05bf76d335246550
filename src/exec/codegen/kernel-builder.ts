import { SqlError } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import { widthOf } from '../../catalog/types/storage.js';
import type { VectorType } from '../memory/batch.js';
import type { Views } from '../memory/values.js';
import { loadScalar, ONE, type Scalar, storeScalar } from './expressions/scalar.js';
import { add, type Code, constant, load, mul, type Operand, type ValueType } from './wasm/code.js';
import { FunctionBuilder } from './wasm/function-builder.js';

/** What a call from generated code into TypeScript may use. */
export interface HostContext {
  readonly views: Views;
  readonly environment: Environment;
  readonly partition: number;
  nextSeed(): number;
  readonly checkCancelled?: () => void;
  allocateText(bytes: number): number;
}

export type HostFunction = (context: HostContext) => () => void;

/** Holds no address and no state, so it serves every task and query of the same shape. */
export interface KernelSource {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly constants: Buffer;
  readonly hostFunctions: readonly HostFunction[];
  readonly argumentCount: number;
  readonly scratchBytes: number;
  readonly hasLastingText: boolean;
}

export const FIXED_ARGUMENTS = 5;

export interface VectorArgument extends VectorType {
  readonly data: Code;
  readonly validity: Code;
}

/**
 * Builds a kernel: a function of a row count and a table of 32-bit arguments. The table starts with the
 * `FIXED_ARGUMENTS` declared here; the rest follow in the order in which they are declared.
 */
export class KernelBuilder {
  readonly f = new FunctionBuilder();
  readonly rows: Code = this.f.params[0];
  private argumentCount = 0;
  private readonly constantParts: Buffer[] = [];
  private constantBytes = 0;
  private readonly hostFunctions: HostFunction[] = [];
  private readonly namedScratch = new Map<string, Code>();
  private hasLastingText = false;
  scratchBytes = 0;
  readonly constantsAddress = this.argument();
  /** For text that need last only until the next call. */
  readonly heap = this.argument();
  private readonly scratchAddress = this.argument();
  /** Counts from 1, like `heapNumber`. */
  readonly callNumber = this.argument();
  private readonly heapNumber = this.argument();

  argument(): Code {
    return this.f.hoist(load('i32', this.f.params[1], 4 * this.argumentCount++));
  }

  vectors(types: readonly VectorType[]): VectorArgument[] {
    return types.map(({ type, nullable }) => ({ type, nullable, data: this.argument(), validity: this.argument() }));
  }

  read({ type, nullable, data, validity }: VectorArgument, row: Code): Scalar {
    const scalar = loadScalar(this.f, type, add(data, mul(row, widthOf(type))));
    return nullable ? { ...scalar, valid: this.f.let(load('u8', add(validity, row))) } : scalar;
  }

  write({ type, nullable, data, validity }: VectorArgument, row: Code, scalar: Scalar): void {
    if (scalar.valid && !nullable) throw new Error('a value that may be NULL is written to a vector that may not');
    storeScalar(this.f, scalar, add(data, mul(row, widthOf(type))));
    if (nullable) this.f.store('u8', add(validity, row), 0, scalar.valid ?? ONE);
  }

  /** Returns where the bytes lie, counted from `constantsAddress`. */
  addConstant(bytes: Uint8Array): number {
    const offset = this.constantBytes;
    const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 8) * 8);
    this.constantParts.push(padded);
    this.constantBytes += padded.length;
    return offset;
  }

  /** A number that lies among the constants and not in the code, which therefore serves other numbers too. */
  parameter(type: ValueType, value: number | bigint): Code {
    const bytes = type === 'f64' ? Float64Array.of(Number(value)) : BigInt64Array.of(BigInt(value));
    return this.f.hoist(load(type, this.constantsAddress, this.addConstant(new Uint8Array(bytes.buffer))));
  }

  /** Memory that starts as zeros and lasts from call to call. Requests under one name share it. */
  scratch(bytes: number, name = String(this.scratchBytes)): Code {
    let address = this.namedScratch.get(name);
    if (!address) {
      this.namedScratch.set(name, (address = this.f.hoist(add(this.scratchAddress, this.scratchBytes))));
      this.scratchBytes += bytes;
    }
    return address;
  }

  /** Has the heap cleared only now and then, and returns a number that changes when it is. */
  lastingText(): Code {
    this.hasLastingText = true;
    return this.heapNumber;
  }

  callHost(host: HostFunction): void {
    this.f.perform('callHost', constant('i32', this.hostFunctions.push(host) - 1));
  }

  failIf(condition: Code, code: string, message: string): void {
    this.f.if(condition, () => {
      this.callHost(() => () => {
        throw new SqlError(code, message);
      });
      this.f.unreachable();
    });
  }

  finish(result: Operand = 0): KernelSource {
    const { hostFunctions, argumentCount, scratchBytes, hasLastingText } = this;
    return {
      bytes: this.f.finish(result),
      constants: Buffer.concat(this.constantParts),
      hostFunctions,
      argumentCount,
      scratchBytes,
      hasLastingText,
    };
  }
}
