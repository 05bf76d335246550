import { lowerCase, upperCase } from '../../../catalog/functions/text/letter-case.js';
import { CASE_BLOCKS } from '../../kernels/core-layout.js';
import { HOST_CALL_AREA } from '../../memory/layout.js';
import type { HostFunction } from '../kernel-builder.js';
import { sliceLength } from '../expressions/scalar.js';
import { type Code, constant, eq, gtU, isZero, load } from '../wasm/code.js';
import { MAX_BUILT_BYTES } from './compose.js';
import { always, attempt, type Emitter, type Intrinsics, synonyms } from './intrinsic.js';

const CASES = {
  lower: { change: lowerCase, firstLetter: 'A', changing: /\p{Changes_When_Lowercased}/gu },
  upper: { change: upperCase, firstLetter: 'a', changing: /\p{Changes_When_Uppercased}/gu },
};
type Case = keyof typeof CASES;

const BLOCK_SIZE = 64;
const MAX_CHANGING_BLOCKS = 95;
const TABLE_BYTES = CASE_BLOCKS + 4 * BLOCK_SIZE * (MAX_CHANGING_BLOCKS + 1);

const tables = new Map<Case, Uint8Array>();

/** It is made from the body, so that the two agree under any version of Unicode. */
function tableOf(wanted: Case): Uint8Array {
  const { change, changing } = CASES[wanted];
  const table = new Uint8Array(TABLE_BYTES);
  const differences = new Int32Array(table.buffer, CASE_BLOCKS);
  const codePoints = new Array<number>(BLOCK_SIZE);
  for (let block = 0, used = 0; block < CASE_BLOCKS; block++) {
    for (let i = 0; i < BLOCK_SIZE; i++) codePoints[i] = block * BLOCK_SIZE + i;
    const letters = String.fromCodePoint(...codePoints).match(changing);
    if (!letters) continue;
    if (++used > MAX_CHANGING_BLOCKS) throw new Error('the table of cases is too small');
    table[block] = used;
    for (const letter of letters) {
      const [from, to] = [letter, change(letter)].map((character) => character.codePointAt(0) as number);
      differences[used * BLOCK_SIZE + (from % BLOCK_SIZE)] = to - from;
    }
  }
  return table;
}

const loadTable =
  (wanted: Case): HostFunction =>
  ({ views: { bytes, i32 } }) =>
  () => {
    if (!tables.has(wanted)) tables.set(wanted, tableOf(wanted));
    bytes.set(tables.get(wanted) as Uint8Array, i32[HOST_CALL_AREA / 4]);
  };

/** The table for text beyond ASCII is loaded when the first such text comes. */
export function changedCase({ k, f, deferIf }: Emitter, text: Code, wanted: Case): Code {
  const firstLetter = constant('i32', CASES[wanted].firstLetter.charCodeAt(0));
  const changed = f.let(f.call('changeAsciiCase', 'i64', k.heap, text, firstLetter));
  f.if(eq(changed, -1), () => {
    deferIf(gtU(sliceLength(text), MAX_BUILT_BYTES));
    const table = k.scratch(TABLE_BYTES, `${wanted} case`);
    f.if(isZero(load('i32', table)), () => {
      f.store('i32', HOST_CALL_AREA, 0, table);
      k.callHost(loadTable(wanted));
    });
    f.set(changed, f.call('changeCase', 'i64', k.heap, text, table));
  });
  return changed;
}

const toCase = (wanted: Case) => always((emitter, text) => changedCase(emitter, text, wanted));

export const CASE_INTRINSICS: Intrinsics = {
  ...synonyms('lower lcase', ['text'], toCase('lower')),
  ...synonyms('upper ucase', ['text'], toCase('upper')),
  'initcap(text)': always((emitter, text) => attempt(emitter, 'capitalizeAscii', emitter.k.heap, text)),
};
