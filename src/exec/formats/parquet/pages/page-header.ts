import type { Memory } from '../../../memory/memory.js';
import type { Kernels } from '../../binary/kernels.js';
import { ensure } from '../../errors.js';
import { Encoding, PageType } from '../format.js';

export interface PageHeader {
  readonly type: number;
  /** Rows, or the entries of a dictionary. */
  readonly count: number;
  readonly encoding: number;
  readonly definitionEncoding: number;
  readonly repetitionEncoding: number;
  /** Where the body lies in the file. */
  readonly position: number;
  readonly storedBytes: number;
  readonly uncompressedBytes: number;
  readonly checksum: number | undefined;
  /** A version 2 page starts with its levels, which are never compressed. */
  readonly repetitionBytes: number;
  readonly definitionBytes: number;
  readonly isCompressed: boolean;
}

/** By page type: the field of the header that describes it. Pages of other types hold no values. */
const DETAIL_FIELDS: Record<number, number | undefined> = {
  [PageType.data]: 5,
  [PageType.dictionary]: 7,
  [PageType.dataV2]: 8,
};

export const holdsValues = ({ type }: PageHeader): boolean => DETAIL_FIELDS[type] !== undefined;

// As `readPageHeader` leaves the fields.
const FIELDS_IN_ROW = 9;
const ABSENT = -(2 ** 31);

/** The header that the kernel has just read. Fields go by their ids in parquet.thrift. */
export function lastPageHeader({ i32 }: Memory, kernels: Kernels, position: number): PageHeader {
  const outer = kernels.pageHeaderFields() >> 2;
  const type = required(i32[outer + 1]);
  const detailField = DETAIL_FIELDS[type];
  const detail = outer + FIELDS_IN_ROW * (detailField ?? 0);
  const isV1 = type === PageType.data;
  const isV2 = type === PageType.dataV2;
  return {
    type,
    count: detailField ? required(i32[detail + 1]) : 0,
    encoding: detailField ? required(i32[detail + (isV2 ? 4 : 2)]) : Encoding.plain,
    definitionEncoding: isV1 ? required(i32[detail + 3]) : Encoding.rle,
    repetitionEncoding: isV1 && i32[detail + 4] !== ABSENT ? i32[detail + 4] : Encoding.rle,
    position,
    storedBytes: required(i32[outer + 3]),
    uncompressedBytes: required(i32[outer + 2]),
    checksum: i32[outer + 4] === ABSENT ? undefined : i32[outer + 4],
    repetitionBytes: isV2 ? required(i32[detail + 6]) : 0,
    definitionBytes: isV2 ? required(i32[detail + 5]) : 0,
    isCompressed: !isV2 || i32[detail + 7] !== 0,
  };
}

function required(count: number): number {
  ensure(count >= 0, 'a page header is malformed');
  return count;
}
