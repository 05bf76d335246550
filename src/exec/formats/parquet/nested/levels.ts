import type { Arena } from '../../../memory/arena.js';
import type { Span } from '../../binary/kernels.js';
import { levelWidth } from '../format.js';
import type { Levels } from '../metadata/leaf.js';
import { PageCodes } from '../values/page-codes.js';

export interface PageLevels {
  /** A byte for each entry. */
  readonly repetitions: number;
  readonly definitions: number;
  /** The definition level of the entries that have a value, and their number. */
  readonly valueLevel: number;
  readonly valueCount: number;
}

function unpack(arena: Arena, runs: Span, greatest: number, count: number): number {
  if (greatest === 0) return arena.allocateZeroed(count);
  const levels = new PageCodes(arena, runs, levelWidth(greatest), count, greatest + 1, 'a level is too high');
  const out = arena.allocate(count);
  levels.unpack(0, count, 1, out);
  return out;
}

export function unpackLevels(
  arena: Arena,
  runs: { readonly repetitions: Span; readonly definitions: Span },
  greatest: Levels,
  count: number,
): PageLevels {
  const { bytes } = arena.memory;
  const repetitions = unpack(arena, runs.repetitions, greatest.repetition, count);
  const definitions = unpack(arena, runs.definitions, greatest.definition, count);
  let valueCount = 0;
  for (let i = 0; i < count; i++) if (bytes[definitions + i] === greatest.definition) valueCount++;
  return { repetitions, definitions, valueLevel: greatest.definition, valueCount };
}
