// The program that re2js compiles for a function's body. Starting from it, generated code reads a pattern the same way.
import type { RE2JS } from 're2js';
import { compileJavaRegex } from '../../../catalog/functions/text/regex-syntax.js';

/** The first and the last code point of each range, in order. */
export type Ranges = readonly number[] | Int32Array;

export type Instruction =
  | { readonly kind: 'fail' | 'match' }
  /** `next` is preferred. */
  | { readonly kind: 'fork'; readonly next: number; readonly otherwise: number }
  /** Goes on without reading, where all of `conditions` hold. `mark` is twice a group's number, plus 1 at its end. */
  | { readonly kind: 'pass'; readonly next: number; readonly conditions: number; readonly mark?: number }
  | { readonly kind: 'read'; readonly next: number; readonly ranges: Ranges };

export interface Program {
  readonly instructions: readonly Instruction[];
  readonly start: number;
  /** Of the matches that start first. Otherwise the preferred branch wins. */
  readonly takesLongest: boolean;
}

/** What may hold between two characters, as re2js numbers it. */
export const CONDITIONS = { lineStart: 1, lineEnd: 2, textStart: 4, textEnd: 8, wordEdge: 16, noWordEdge: 32 };

export const MAX_CODE_POINT = 0x10ffff;

const MAX_INSTRUCTIONS = 10_000;
const OPERATIONS = { alt: 1, capture: 3, emptyWidth: 4, fail: 5, match: 6, nop: 7, firstRune: 8, lastRune: 11 };
const FOLDS_CASE = 1;

interface LibraryInstruction {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: Int32Array;
}

const libraryProgram = (regex: RE2JS): { inst: LibraryInstruction[]; start: number } => regex.re2().prog;

const casesByCodePoint = new Map<number, Ranges>();

/** re2js lists a letter's cases only within a class, so these are the gaps in the class of everything else. */
function casesOf(codePoint: number): Ranges {
  let cases = casesByCodePoint.get(codePoint);
  if (!cases) {
    const { inst, start } = libraryProgram(compileJavaRegex(`(?i)[^\\x{${codePoint.toString(16)}}]`));
    cases = inst[start].runes.slice(1, -1).map((bound, i) => (i % 2 === 0 ? bound + 1 : bound - 1));
    casesByCodePoint.set(codePoint, cases);
  }
  return cases;
}

function instructionOf({ op, out: next, arg, runes }: LibraryInstruction): Instruction | undefined {
  switch (op) {
    case OPERATIONS.fail:
      return { kind: 'fail' };
    case OPERATIONS.match:
      return { kind: 'match' };
    case OPERATIONS.alt:
      return { kind: 'fork', next, otherwise: arg };
    case OPERATIONS.nop:
      return { kind: 'pass', next, conditions: 0 };
    case OPERATIONS.emptyWidth:
      return { kind: 'pass', next, conditions: arg };
    case OPERATIONS.capture:
      return { kind: 'pass', next, conditions: 0, mark: arg };
  }
  if (op < OPERATIONS.firstRune || op > OPERATIONS.lastRune) return undefined;
  if (runes.length !== 1) return { kind: 'read', next, ranges: runes };
  return { kind: 'read', next, ranges: arg & FOLDS_CASE ? casesOf(runes[0]) : [runes[0], runes[0]] };
}

/** Undefined if it is very long, or has an instruction of another kind. */
export function programOf(regex: RE2JS): Program | undefined {
  const { inst, start } = libraryProgram(regex);
  if (inst.length > MAX_INSTRUCTIONS) return undefined;
  const instructions = inst.map(instructionOf);
  if (!instructions.every((instruction) => instruction !== undefined)) return undefined;
  return { instructions, start, takesLongest: Boolean(regex.re2().longest) };
}

/** Those that any instruction asks for. */
export const conditionsIn = ({ instructions }: Program): number =>
  instructions.reduce((all, instruction) => all | (instruction.kind === 'pass' ? instruction.conditions : 0), 0);

export function successorsOf(instruction: Instruction): number[] {
  if (instruction.kind === 'fork') return [instruction.next, instruction.otherwise];
  return instruction.kind === 'pass' || instruction.kind === 'read' ? [instruction.next] : [];
}
