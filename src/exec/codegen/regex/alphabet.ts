import { CONDITIONS, conditionsIn, MAX_CODE_POINT, type Program, type Ranges } from './program.js';

/** What lies on one side of a place in the text, as far as a program's conditions can tell. */
export type Side = 'edge' | 'newline' | 'word' | 'other';

/** Characters that a program cannot tell apart are one symbol. Symbol 0 is the edge of the text. */
export interface Alphabet {
  /** By symbol. */
  readonly sides: readonly Side[];
  /** All code points in runs of one symbol. A run starts at `FIRST_WIDE`. */
  readonly runs: readonly { readonly first: number; readonly symbol: number }[];
  /** For each instruction, the symbols that it reads. */
  readonly readBy: readonly (readonly number[])[];
}

/** The first code point that takes more than a byte. */
export const FIRST_WIDE = 0x80;

const MAX_SYMBOLS = 256;
const MAX_STEPS = 500_000;
const NEWLINE = [0x0a, 0x0a];
const WORD = [...Buffer.from('09AZ__az')];

/** Undefined if there are too many symbols. */
export function alphabetOf(program: Program): Alphabet | undefined {
  const conditions = conditionsIn(program);
  const sets: Ranges[] = [
    conditions & (CONDITIONS.lineStart | CONDITIONS.lineEnd) ? NEWLINE : [],
    conditions & (CONDITIONS.wordEdge | CONDITIONS.noWordEdge) ? WORD : [],
  ];
  // By identity first, since a counted repeat has one long list in many instructions.
  const setNumbers = new Map<Ranges | string, number>();
  const setOfInstruction = program.instructions.map((instruction) => {
    if (instruction.kind !== 'read') return undefined;
    const { ranges } = instruction;
    if (!setNumbers.has(ranges)) {
      const key = ranges.join();
      const set = setNumbers.get(key) ?? sets.push(ranges) - 1;
      setNumbers.set(key, set).set(ranges, set);
    }
    return setNumbers.get(ranges);
  });

  // At each of these code points, some sets begin or have just ended.
  const changes = new Map<number, number[]>([0, FIRST_WIDE].map((first) => [first, []]));
  sets.forEach((ranges, set) => {
    for (let i = 0; i < ranges.length; i++) {
      const first = ranges[i] + (i % 2);
      if (first <= MAX_CODE_POINT && !changes.get(first)?.push(set)) changes.set(first, [set]);
    }
  });
  if (changes.size * sets.length > MAX_STEPS) return undefined;

  const sides: Side[] = ['edge'];
  const members = sets.map((): number[] => []);
  const symbols = new Map<string, number>();
  const isIn = sets.map(() => 0);
  const runs = Array.from(Int32Array.from(changes.keys()).sort(), (first) => {
    for (const set of changes.get(first) ?? []) isIn[set] ^= 1;
    const key = isIn.join('');
    let symbol = symbols.get(key);
    if (symbol === undefined) {
      symbols.set(key, (symbol = sides.push(isIn[0] ? 'newline' : isIn[1] ? 'word' : 'other') - 1));
      for (let set = 0; set < sets.length; set++) if (isIn[set]) members[set].push(symbol);
    }
    return { first, symbol };
  });
  if (sides.length > MAX_SYMBOLS) return undefined;
  return { sides, runs, readBy: setOfInstruction.map((set) => (set === undefined ? [] : members[set])) };
}
