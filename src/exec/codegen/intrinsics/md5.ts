// MD5, as RFC 1321 defines it.
import { sliceLength, sliceStart } from '../expressions/scalar.js';
import { add, and, type Code, constant, eq, load, or, select, shl, shrU, xor } from '../wasm/code.js';
import type { FunctionBuilder, Local } from '../wasm/function-builder.js';
import { always, type Emitter, type Intrinsics, synonyms } from './intrinsic.js';

const BLOCK_BYTES = 64;
/** Two blocks, and what padding writes too many. */
const TAIL_BYTES = 2 * BLOCK_BYTES + 16;
const INITIAL_STATE = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

interface Round {
  mix(b: Code, c: Code, d: Code): Code;
  /** Which word of the block a step takes, modulo 16. */
  word(step: number): number;
  readonly rotations: readonly number[];
}

// prettier-ignore
const ROUNDS: readonly Round[] = [
  { mix: (b, c, d) => xor(d, and(b, xor(c, d))), word: (step) => step, rotations: [7, 12, 17, 22] },
  { mix: (b, c, d) => xor(c, and(d, xor(b, c))), word: (step) => 5 * step + 1, rotations: [5, 9, 14, 20] },
  { mix: (b, c, d) => xor(b, xor(c, d)), word: (step) => 3 * step + 5, rotations: [4, 11, 16, 23] },
  { mix: (b, c, d) => xor(c, or(b, xor(d, -1))), word: (step) => 7 * step, rotations: [6, 10, 15, 21] },
];

function digestBlock(f: FunctionBuilder, state: readonly Local[], block: Code): void {
  let [a, b, c, d] = state.map((word) => f.let(word));
  for (let step = 0; step < 64; step++) {
    const { mix, word, rotations } = ROUNDS[step >> 4];
    const sine = Math.floor(2 ** 32 * Math.abs(Math.sin(step + 1)));
    const rotation = rotations[step % 4];
    f.set(a, add(add(a, add(load('i32', block, 4 * (word(step) % 16)), sine)), mix(b, c, d)));
    f.set(a, add(b, or(shl(a, rotation), shrU(a, 32 - rotation))));
    [a, b, c, d] = [d, a, b, c];
  }
  [a, b, c, d].forEach((word, i) => f.set(state[i], add(state[i], word)));
}

function md5({ k, f }: Emitter, message: Code): Code {
  const tail = k.scratch(TAIL_BYTES, 'md5');
  const state = INITIAL_STATE.map((word) => f.let(constant('i32', word)));
  const block = f.let(sliceStart(message));
  f.repeat(f.let(f.call('padMessage', 'i32', message, tail)), (index) => {
    f.set(block, select(eq(index, shrU(sliceLength(message), 6)), tail, block));
    digestBlock(f, state, block);
    f.set(block, add(block, BLOCK_BYTES));
  });
  return f.call('hexOfWords', 'i64', k.heap, ...state);
}

export const MD5_INTRINSICS: Intrinsics = synonyms('md5', ['text', 'bytea'], always(md5));
