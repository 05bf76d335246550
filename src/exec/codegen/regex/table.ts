// Lays an automaton out as kernels/regex-layout.ts describes.
import {
  BLOCK_SYMBOLS,
  ENTERS_LOOP,
  FIRST_ROW,
  IS_TRACED,
  LATER_OPENINGS,
  MATCHES,
  ORIGINS_DISTANCE,
  ROW_ENDS_AT_WIDE,
  ROW_IS_IDLE,
  ROW_MOVES,
  STOPS,
  WIDE_RUN_COUNT,
  WIDE_RUNS,
} from '../../kernels/regex-layout.js';
import { type Alphabet, FIRST_WIDE } from './alphabet.js';
import type { Automaton, Move } from './automaton.js';
import type { Origin } from './threads.js';

/** For each symbol, whether a search in this state may pass over it unseen. */
function skippable(row: readonly Move[], state: number): boolean[] {
  // A match that is passed over must be outdone by one at the next symbol, whichever that is.
  const alwaysMatches = row.every(({ match }) => match);
  return row.map(({ target, match, origins }) => target === state && !origins && (!match || alwaysMatches));
}

/** Fills the two tables that spare most characters a search among the runs. */
function writeSymbols(bytes: Uint8Array, { runs }: Alphabet): void {
  const blocks = bytes.subarray(BLOCK_SYMBOLS, WIDE_RUNS);
  runs.forEach(({ first, symbol }, i) => {
    const end = runs.at(i + 1)?.first ?? Infinity;
    if (first < BLOCK_SYMBOLS) bytes.fill(symbol, first, Math.min(end, BLOCK_SYMBOLS));
    if (end - first >= 64) blocks.fill(symbol, Math.ceil(first / 64), Math.floor(end / 64));
  });
}

/** The ASCII bytes whose symbols pass the test. */
function writeSet(bytes: Uint8Array, place: number, isMember: (symbol: number) => boolean): void {
  for (let byte = 0; byte < FIRST_WIDE; byte++)
    if (isMember(bytes[byte])) bytes[place + (byte & 15)] |= 1 << (byte >> 4);
}

/** Lists of origins, each kept once. */
class OriginLists {
  readonly words: number[] = [];
  private readonly places = new Map<string, number>();

  /** In words. */
  placeOf({ match = { parent: 0, marks: 0 }, origins = [] }: Move): number {
    const list = [match, ...origins].flatMap(({ parent, marks }: Origin) => [parent, marks]);
    const key = list.join();
    if (!this.places.has(key)) {
      this.places.set(key, this.words.length);
      for (const word of list) this.words.push(word);
    }
    return this.places.get(key) as number;
  }
}

export function tableOf({ alphabet, moves, openings }: Automaton, withOrigins: boolean): Uint8Array {
  const rowBytes = Math.ceil((ROW_MOVES + 4 * alphabet.sides.length) / 16) * 16;
  const distance = withOrigins ? moves.length * rowBytes : 0;
  const wide = alphabet.runs.filter(({ first }) => first >= FIRST_WIDE);
  const wideSymbols = [...new Set(wide.map(({ symbol }) => symbol))];
  const wideStart = FIRST_ROW + moves.length * rowBytes + distance;
  const listsStart = wideStart + 4 * wide.length;

  const words = new Int32Array(listsStart / 4);
  const bytes = new Uint8Array(words.buffer);
  writeSymbols(bytes, alphabet);
  openings?.slice(1).forEach((symbols, i) => writeSet(bytes, LATER_OPENINGS + 16 * i, (symbol) => symbols.has(symbol)));
  words[WIDE_RUNS / 4] = wideStart;
  words[WIDE_RUN_COUNT / 4] = wide.length;
  words[ORIGINS_DISTANCE / 4] = distance;
  wide.forEach(({ first, symbol }, i) => (words[wideStart / 4 + i] = (first << 8) | symbol));

  const idle = new Set(openings && moves[0].map(({ target }) => target));
  const skips = moves.map((row, state) =>
    openings && idle.has(state) ? row.map((_, symbol) => !openings[0].has(symbol)) : skippable(row, state),
  );
  const loops = skips.map((symbols) => symbols.includes(true));
  const lists = new OriginLists();
  moves.forEach((row, state) => {
    const start = FIRST_ROW + state * rowBytes;
    if (loops[state]) {
      writeSet(bytes, start, (symbol) => !skips[state][symbol]);
      bytes[start + ROW_ENDS_AT_WIDE] = wideSymbols.every((symbol) => skips[state][symbol]) ? 0 : 0xff;
      bytes[start + ROW_IS_IDLE] = Number(idle.has(state));
    }
    row.forEach((move, symbol) => {
      const { target, match, origins } = move;
      const cell = (start + ROW_MOVES) / 4 + symbol;
      const next = target === undefined ? STOPS : FIRST_ROW + target * rowBytes + (loops[target] ? ENTERS_LOOP : 0);
      words[cell] = next | (match ? MATCHES : 0) | (origins ? IS_TRACED : 0);
      if (withOrigins && (match || origins)) words[cell + distance / 4] = listsStart + 4 * lists.placeOf(move);
    });
  });
  return Buffer.concat([bytes, new Uint8Array(Int32Array.from(lists.words).buffer)]);
}
