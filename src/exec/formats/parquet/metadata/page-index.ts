import type { SqlType } from '../../../../catalog/types/type.js';
import type { ByteRange, InputFile } from '../../../storage/index.js';
import { ensure } from '../../errors.js';
import type { IntegerBounds } from '../../reader.js';
import { boundsBetween } from './bounds.js';
import type { PageIndexPlace } from './footer.js';
import type { FlatColumn } from './leaf.js';
import { decodeStruct, type Struct } from './thrift-reader.js';

const DAMAGED = 'its page index cannot be decoded';
const MAX_INDEX_BYTES = 64 << 20;
const KINDS_OF_INTEGERS = ['int2', 'int4', 'int8', 'numeric', 'date', 'time', 'timestamp', 'timestamptz'];

interface Pages {
  readonly firstRows: readonly number[];
  readonly minimums: readonly Buffer[];
  readonly maximums: readonly Buffer[];
}

export const hasIntegerBounds = ({ kind }: SqlType): boolean => KINDS_OF_INTEGERS.includes(kind);

/** The bounds that a writer noted for each page of a chunk. They are read when first asked for. */
export class PageIndex {
  private pages: Pages | undefined;
  /** The last that starts at or before the rows last asked for. */
  private page = 0;

  constructor(
    private readonly file: InputFile,
    private readonly dataEnd: number,
    private readonly place: PageIndexPlace,
    private readonly column: FlatColumn,
    private readonly wanted: SqlType,
  ) {}

  /** Later calls must not be for earlier rows. */
  boundsOf(firstRow: number, endRow: number): IntegerBounds | undefined {
    const { firstRows, minimums, maximums } = (this.pages ??= this.load());
    while (firstRows[this.page + 1] <= firstRow) this.page++;
    let bounds: IntegerBounds | undefined;
    for (let page = this.page; firstRows[page] < endRow; page++) {
      const { min, max } = boundsBetween(minimums[page], maximums[page], this.column, this.wanted);
      if (min === undefined || max === undefined) return undefined;
      const [least, greatest] = [BigInt(min as number | bigint), BigInt(max as number | bigint)];
      bounds = {
        least: bounds && bounds.least < least ? bounds.least : least,
        greatest: bounds && bounds.greatest > greatest ? bounds.greatest : greatest,
      };
    }
    return bounds;
  }

  private load(): Pages {
    const firstRows = this.read(this.place.offsets)
      .structs(1)
      .map((location) => location.count(3));
    const bounds = this.read(this.place.bounds);
    const [minimums, maximums] = [bounds.byteArrays(2), bounds.byteArrays(3)];
    ensure(minimums.length === firstRows.length && maximums.length === firstRows.length, DAMAGED);
    ensure(
      firstRows.every((row, page) => (page === 0 ? row === 0 : row >= firstRows[page - 1])),
      DAMAGED,
    );
    return { firstRows, minimums, maximums };
  }

  private read({ position, bytes }: ByteRange): Struct {
    ensure(bytes <= MAX_INDEX_BYTES && position + bytes <= this.dataEnd, DAMAGED);
    const buffer = Buffer.allocUnsafe(bytes);
    this.file.read(buffer, 0, bytes, position);
    const struct = decodeStruct(buffer)?.struct;
    ensure(struct, DAMAGED);
    return struct;
  }
}
