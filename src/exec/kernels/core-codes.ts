import type { Address, Flag } from './signature.js';

/** Columns kept as narrow codes. */
export interface CodeKernels {
  packOffsets(
    width: number,
    data: Address,
    validity: Address,
    rows: number,
    least: bigint,
    nullCode: number,
    codeWidth: number,
    out: Address,
  ): void;
  numberDistinct(
    isText: Flag,
    data: Address,
    validity: Address,
    rows: number,
    limit: number,
    slots: Address,
    bits: number,
    entries: Address,
    codes: Address,
  ): number;
  unpackOffsets(
    codeWidth: number,
    codes: Address,
    least: bigint,
    width: number,
    selection: Address,
    rows: number,
    out: Address,
  ): void;
  lookUpCodes(
    codeWidth: number,
    codes: Address,
    entries: Address,
    selection: Address,
    rows: number,
    out: Address,
  ): void;
  selectMembers(
    width: number,
    codes: Address,
    low: number,
    span: number,
    bits: Address,
    first: number,
    selection: Address,
    rows: number,
    out: Address,
  ): number;
  markNullCodes(
    codeWidth: number,
    codes: Address,
    nullCode: number,
    selection: Address,
    rows: number,
    width: number,
    data: Address,
    validity: Address,
  ): void;
}
