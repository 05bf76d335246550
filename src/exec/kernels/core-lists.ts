import type { Address, Flag } from './signature.js';

/** Aggregates that hold their groups' values. */
export interface ListKernels {
  noteStarts(groupOfRow: Address, rows: number, first: number, starts: Address, known: number): number;
  sortStretches(keys: Address, list: Address, starts: Address, groups: number, maxRows: number, scratch: Address): void;
  dropRepeats(keys: Address, list: Address, starts: Address, groups: number): void;
  pickCommonest(keys: Address, list: Address, starts: Address, groups: number, out: Address): void;
  flagFilled(starts: Address, groups: number, flags: Address): void;
  joinTexts(
    heap: Address,
    texts: Address,
    separators: Address,
    list: Address,
    starts: Address,
    groups: number,
    out: Address,
  ): void;
  encodeLists(
    heap: Address,
    storage: number,
    isNested: Flag,
    data: Address,
    validity: Address,
    list: Address,
    starts: Address,
    groups: number,
    out: Address,
  ): void;
}
