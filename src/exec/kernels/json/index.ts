// Their signatures, for callers, are in formats/json/kernels.ts. Input ends with a NUL, and 64 bytes past it may be read.
// This module has no static data.
export { pickScalars } from './pick';
export { splitRows } from './rows';
