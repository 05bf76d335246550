// A deterministic automaton whose states are lists of threads. Its moves say where each thread came from, so that the
// one that matched can be traced back for its start and its groups.
import { isMainThread } from 'node:worker_threads';
import { type Alphabet, alphabetOf, type Side } from './alphabet.js';
import { openingsOf } from './openings.js';
import { CONDITIONS, conditionsIn, type Program } from './program.js';
import { advance, type Origin, type Thread } from './threads.js';

export interface Move {
  /** Undefined if no further match can follow. */
  readonly target?: number;
  /** Of a match that ends before the symbol. */
  readonly match?: Origin;
  /** Of the target's threads. Undefined if each merely continues the one in its place. */
  readonly origins?: readonly Origin[];
}

export interface Automaton {
  readonly alphabet: Alphabet;
  /** By state and symbol. State 0 is no real one: its moves give the first state, by the symbol before the search. */
  readonly moves: readonly (readonly Move[])[];
  /** See `openingsOf`. If present, a search in one of the first states may go straight to where these symbols are. */
  readonly openings?: readonly ReadonlySet<number>[];
}

interface State {
  readonly threads: readonly Thread[];
  readonly before: Side;
  /** Nothing has matched yet, so a match may still start. */
  readonly isSearching: boolean;
}

// Some patterns have exponentially many states. These bound the size of the table, and the time to build it.
// A main thread runs only small plans, and has other sessions waiting.
const MAX_MOVES = isMainThread ? 2 ** 13 : 2 ** 16;
const MAX_STEPS = isMainThread ? 2 ** 15 : 2 ** 20;

const continues = ({ parent, marks }: Origin, place: number): boolean => parent === place && marks === 0;

class Construction {
  private readonly states: State[] = [{ threads: [], before: 'edge', isSearching: false }];
  private readonly numbers = new Map<string, number>();
  private readonly tellsStart: boolean;
  private steps = 0;

  constructor(
    private readonly program: Program,
    private readonly alphabet: Alphabet,
    private readonly groups: readonly number[] | undefined,
  ) {
    this.tellsStart = (conditionsIn(program) & (CONDITIONS.textStart | CONDITIONS.lineStart)) !== 0;
  }

  allMoves(): Move[][] | undefined {
    const { sides } = this.alphabet;
    const moves: Move[][] = [sides.map((side) => ({ target: this.numberOf([], side, true) }))];
    while (moves.length < this.states.length) {
      if (this.states.length * sides.length > MAX_MOVES || this.steps > MAX_STEPS) return undefined;
      moves.push(this.movesFrom(this.states[moves.length]));
    }
    return moves;
  }

  private numberOf(threads: readonly Thread[], side: Side, isSearching: boolean): number {
    const before = side === 'edge' && !this.tellsStart ? 'other' : side;
    let key = isSearching ? before : `${before}!`;
    for (const { instruction, age } of threads) key += ` ${instruction}:${age}`;
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.states.push({ threads, before, isSearching }) - 1));
    return number;
  }

  private movesFrom({ threads, before, isSearching }: State): Move[] {
    const { program, alphabet, groups } = this;
    const moves = new Array<Move>(alphabet.sides.length);
    for (const after of new Set(alphabet.sides)) {
      const { waiting, match, instructionsRun } = advance(program, groups ?? [], threads, isSearching, [before, after]);
      this.steps += instructionsRun;
      const readers: (Thread & Origin)[][] = [];
      for (const thread of waiting) {
        for (const symbol of alphabet.readBy[thread.instruction]) (readers[symbol] ??= []).push(thread);
        this.steps += alphabet.readBy[thread.instruction].length;
      }
      const stops = after === 'edge' || (match !== undefined && !groups);
      let unread: Move | undefined;
      alphabet.sides.forEach((side, symbol) => {
        if (side !== after) return;
        if (stops) moves[symbol] = { match };
        else if (readers[symbol]) moves[symbol] = this.moveOf(readers[symbol], after, isSearching, match);
        else moves[symbol] = unread ??= this.moveOf([], after, isSearching, match);
      });
    }
    return moves;
  }

  private moveOf(readers: readonly (Thread & Origin)[], side: Side, wasSearching: boolean, match?: Origin): Move {
    const origins: (Thread & Origin)[] = [];
    const threads: Thread[] = [];
    const seen = new Set<number>();
    let age = 0;
    for (const reader of readers) {
      const { next } = this.program.instructions[reader.instruction] as { next: number };
      if (seen.has(next)) continue;
      seen.add(next);
      if (origins.length > 0 && reader.age !== origins[origins.length - 1].age) age++;
      origins.push(reader);
      threads.push({ instruction: next, age });
    }
    if (!this.groups) threads.sort((a, b) => a.instruction - b.instruction);
    const target = this.numberOf(threads, side, wasSearching && !match);
    return { target, match, origins: this.groups && !origins.every(continues) ? origins : undefined };
  }
}

/** A search stops as soon as it would enter a state that leads to no match. */
function withoutDeadEnds(moves: readonly (readonly Move[])[]): Move[][] {
  const sources = moves.map(() => new Set<number>());
  const live = new Set<number | undefined>();
  moves.forEach((row, state) => {
    for (const { target, match } of row) {
      if (match) live.add(state);
      if (target !== undefined) sources[target].add(state);
    }
  });
  for (const state of live) for (const source of sources[state as number]) live.add(source);
  return moves.map((row) => row.map((move) => (live.has(move.target) ? move : { match: move.match })));
}

/** Without `groups`, it finds out only whether there is a match. Undefined if it would be too large. */
export function automatonOf(given: Program, groups?: readonly number[]): Automaton | undefined {
  const program = groups ? given : { ...given, takesLongest: false };
  const alphabet = alphabetOf(program);
  const allMoves = alphabet && new Construction(program, alphabet, groups).allMoves();
  if (!allMoves) return undefined;
  const moves = withoutDeadEnds(allMoves);
  const startsAnywhere = moves[0].every(({ target }) => target !== undefined);
  return { alphabet, moves, openings: startsAnywhere ? openingsOf(program, alphabet) : undefined };
}
