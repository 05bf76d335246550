import type { Overload } from '../define.js';

/** Overloads by name. Names that are separated by spaces share them. */
export type Meanings = Readonly<Record<string, readonly Overload[]>>;
