// Finds where records start in the middle of a file. A line begins either between records or inside a quoted value,
// so both readings are tried. The task that reads up to such a place checks that its last record ends there.
import type { Arena } from '../../memory/arena.js';
import { LineWindow } from '../text/line-window.js';
import { lineStartFrom } from '../text/ranges.js';
import type { TextFile } from '../text/text-file.js';
import type { Layout } from './layout.js';
import { Fault, hasBadQuote, Scanner } from './scanner.js';

/** A quoted value is taken not to go on for longer than this. */
export const LOOKAHEAD_BYTES = 2 ** 20;
const FIRST_LOOK_BYTES = 2 ** 15;
const TRIAL_ROWS = 32;

/** Where the record ends that the window's first line is part of, if that line is inside quotes. */
function endIfQuoted(arena: Arena, scanner: Scanner, window: LineWindow, quote: string): number | undefined {
  const isQuoted = (): boolean => {
    arena.memory.bytes[window.start - 1] = quote.charCodeAt(0);
    return scanner.scan(window, window.start - 1, window.end, 1) > 0;
  };
  do window.advance(window.start);
  while (!isQuoted() && !window.isFinal && window.end - window.start < LOOKAHEAD_BYTES);
  if (scanner.rows === 0) return undefined;
  const record = scanner.record(0);
  return hasBadQuote(record) && record.faultyField === 0 ? undefined : scanner.next;
}

/** Undefined where the text near by allows both readings. Only the first start from `offset` may lie past `ceiling`. */
export function nearbyRecordStart(
  parent: Arena,
  file: TextFile,
  layout: Layout,
  offset: number,
  ceiling: number,
): number | undefined {
  const line = lineStartFrom(file, offset);
  if (!layout.dialect.quote || line >= file.identity.size) return line;
  const arena = parent.child();
  try {
    const scanner = new Scanner(arena, layout.dialect, layout.width, [], TRIAL_ROWS);
    const window = new LineWindow(arena, file, line, { bytes: FIRST_LOOK_BYTES });
    const end = endIfQuoted(arena, scanner, window, layout.dialect.quote);
    if (end === undefined) return line;
    const overflows = scanner.record(0).fault === Fault.tooMany;

    for (scanner.next = window.start; scanner.next < end && scanner.scan(window, scanner.next, end) > 0;);
    const after = Math.min(window.offsetOf(end), file.identity.size);
    if (scanner.next === end && after <= ceiling) return after;

    // A reading that runs out of window shows no fault, and so is never ruled out.
    const isFaulty = (from: number): boolean => scanner.scan(window, from) > 0 && scanner.faults > 0;
    const [isFaultyOutside, isFaultyInside] = [isFaulty(window.start), overflows || isFaulty(end)];
    return isFaultyOutside === isFaultyInside ? undefined : isFaultyInside ? line : after;
  } finally {
    arena.release();
  }
}

/** The same for every task that asks. As a last resort it reads the file from its first row. */
export function recordStart(
  parent: Arena,
  file: TextFile,
  layout: Layout,
  offset: number,
  ceiling: number,
  checkCancelled: () => void,
): number {
  if (offset <= layout.start) return layout.start;
  const nearby = nearbyRecordStart(parent, file, layout, offset, ceiling);
  if (nearby !== undefined) return nearby;
  const arena = parent.child();
  const batches = new Scanner(arena, layout.dialect, layout.width).batches(
    new LineWindow(arena, file, layout.start),
    offset,
  );
  let step = batches.next();
  for (; !step.done; step = batches.next()) checkCancelled();
  arena.release();
  return Math.min(step.value, file.identity.size);
}
