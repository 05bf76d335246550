// The table that codegen/regex/ writes and core/text/regex.ts runs. It is read as TypeScript and as AssemblyScript.
// Places in a table count from its start.

// A table starts with the symbols of the first 2048 code points, a byte each.
/** The symbol of each block of 64 code points in the first plane, or 0 if it has several. */
export const BLOCK_SYMBOLS = 2048;
/** The place of all runs beyond ASCII: each is its first code point, above a byte for its symbol. */
export const WIDE_RUNS = 3072;
export const WIDE_RUN_COUNT = 3076;
/** This far behind a move lies the place of its origins: the match's, then each thread's, as a parent and marks. */
export const ORIGINS_DISTANCE = 3080;
/** The sets of what can be second and third in a match. A set has a byte for each low half, a bit for each high half. */
export const LATER_OPENINGS = 3088;
/** Its moves lead to the first state, by the symbol before the search. */
export const FIRST_ROW = 3120;

// A state's row starts with the set of the ASCII bytes that end its loop.
/** A byte of -1 if the other characters may end it too. */
export const ROW_ENDS_AT_WIDE = 16;
/** No match is under way, and the set is of what can be first in one. */
export const ROW_IS_IDLE = 17;
/** By symbol: the place of the next row, and these flags. */
export const ROW_MOVES = 20;

export const STOPS = 1;
/** A match ends before the symbol. */
export const MATCHES = 2;
/** Threads start, change places or pass marks. */
export const IS_TRACED = 4;
export const ENTERS_LOOP = 8;
export const FLAGS = 15;

// The work area has the slices of the match and its groups, and then a ring of the latest traced moves with their
// addresses in the text.

/** The marks of the groups and of the whole match are the bits of one word. */
export const MAX_GROUPS = 15;
export const TRAIL = 8 * (MAX_GROUPS + 1);
export const TRAIL_LENGTH = 2048;

export const WORK_BYTES = TRAIL + 8 * TRAIL_LENGTH;
