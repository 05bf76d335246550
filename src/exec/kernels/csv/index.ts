// Their signatures, for callers, are in formats/text/kernels.ts. Input ends with a line break, and 64 bytes past it
// may be read. A parser takes the common spellings, and lists every other row for formats/text/values.ts to judge.
export { pickFields, listUnfitText, parseBooleans } from './fields';
export { splitLines } from './lines';
export { parseDates, parseTimes, parseTimestamps } from './moments';
export { parseDecimals, parseFloats, parseIntegers } from './numbers';
export { joinRows, printDates, printNumbers } from './printing';
export { splitRecords } from './records';
