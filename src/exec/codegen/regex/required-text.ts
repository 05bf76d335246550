// A text that lacks what every match needs is turned away faster by a plain search than by an automaton.
import type { LikePiece } from '../../../catalog/functions/text/like.js';
import { CONDITIONS, type Instruction, type Program, successorsOf } from './program.js';

/** A shorter one is in too many texts. */
const MIN_SOUGHT_LENGTH = 3;
const MAX_INSTRUCTIONS = 500;
const SURROGATES = { first: 0xd800, last: 0xdfff };

/** The one character that it reads, or none for an instruction that only passes. */
function fixedText(instruction: Instruction): string | undefined {
  if (instruction.kind !== 'read') return instruction.kind === 'pass' ? '' : undefined;
  const { 0: first, 1: last, length } = instruction.ranges;
  const isCharacter = length === 2 && first === last && (first < SURROGATES.first || first > SURROGATES.last);
  return isCharacter ? String.fromCodePoint(first) : undefined;
}

function canMatchWithout({ instructions, start }: Program, avoided: number): boolean {
  const reached = new Set([start]);
  for (const at of reached) {
    if (at === avoided) continue;
    if (instructions[at].kind === 'match') return true;
    for (const next of successorsOf(instructions[at])) reached.add(next);
  }
  return false;
}

interface Run {
  readonly text: string;
  readonly conditions: number;
  readonly endsText: boolean;
  readonly stopsAt: Instruction;
}

/** What is read from an instruction on, for as long as there is no choice. */
function runFrom({ instructions }: Program, first: number): Run {
  let [text, conditions, endsText] = ['', 0, false];
  for (let step = instructions[first]; ; step = instructions[successorsOf(step)[0]]) {
    const part = fixedText(step);
    if (part === undefined || (endsText && part)) return { text, conditions, endsText, stopsAt: step };
    text += part;
    if (step.kind === 'pass') conditions |= step.conditions;
    endsText = (conditions & CONDITIONS.textEnd) !== 0;
  }
}

/** Defined if the program matches one text that is not empty, wherever it stands, and nothing else. */
export function onlyText(program: Program): string | undefined {
  const { text, conditions, stopsAt } = runFrom(program, program.start);
  return stopsAt.kind === 'match' && conditions === 0 && text !== '' ? text : undefined;
}

/** A LIKE pattern that every text with a match fits, if there is one worth trying first. */
export function requiredText(program: Program): LikePiece[] | undefined {
  if (program.instructions.length > MAX_INSTRUCTIONS) return undefined;
  const runs = program.instructions
    .map((_, first) => ({ first, ...runFrom(program, first) }))
    .filter(({ text, endsText }) => text.length >= (endsText ? 1 : MIN_SOUGHT_LENGTH))
    .sort((a, b) => Number(b.endsText) - Number(a.endsText) || b.text.length - a.text.length);
  const best = runs.find(({ first }) => !canMatchWithout(program, first));
  if (best?.endsText) return [[''], [best.text]];
  // An automaton that is tied to the start gives up early by itself.
  const isTied = runFrom(program, program.start).conditions & CONDITIONS.textStart;
  return best && !isTied ? [[''], [best.text], ['']] : undefined;
}
