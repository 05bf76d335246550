// One page of a result, as a TRowSet. Values go from the chunks' bytes to the page's, with no rows in between.
import type { Environment } from '../../../catalog/functions/definition.js';
import { widthOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { PROTOCOL_VERSIONS } from '../structs.js';
import { BINARY, I64 } from '../wire/codecs.js';
import { WIRE_TYPES } from '../wire/message.js';
import { type Carrier, carrierOf, thriftCell } from './cells.js';

const { stop, struct, list } = WIRE_TYPES;

const field = (out: ByteWriter, type: number, id: number): ByteWriter => out.byte(type).int16(id);
const listField = (out: ByteWriter, id: number, itemType: number, count: number): ByteWriter =>
  field(out, list, id).byte(itemType).int32(count);

/** Gives the address of a row's value, or -1 for NULL. */
function addressesIn({ views: { bytes }, vectors, types }: ResultChunk, column: number): (row: number) => number {
  const { data, validity } = vectors[column];
  const width = widthOf(types[column]);
  return (row) => (validity && !bytes[validity + row] ? -1 : data + row * width);
}

export abstract class RowSet {
  rows = 0;
  protected readonly carriers: readonly Carrier[];

  constructor(
    types: readonly SqlType[],
    private readonly offset: number,
  ) {
    this.carriers = types.map(carrierOf);
  }

  abstract get bytes(): number;

  add(chunk: ResultChunk, environment: Environment): void {
    this.append(chunk, environment);
    this.rows += chunk.rows;
  }

  writeTo(out: ByteWriter): void {
    out.reserve(this.bytes + this.carriers.length * (32 + (this.rows >> 3)) + 64);
    I64.write(field(out, I64.type, 1), this.offset);
    this.writeValues(out);
    out.byte(stop);
  }

  protected abstract append(chunk: ResultChunk, environment: Environment): void;
  protected abstract writeValues(out: ByteWriter): void;
}

class ByColumns extends RowSet {
  private readonly columns = this.carriers.map(() => ({ values: new ByteWriter(), nullRows: [] as number[] }));

  get bytes(): number {
    return this.columns.reduce((sum, { values }) => sum + values.length, 0);
  }

  protected append(chunk: ResultChunk, environment: Environment): void {
    for (const [column, { values, nullRows }] of this.columns.entries()) {
      const write = thriftCell(chunk.views, chunk.types[column], environment);
      const addressOf = addressesIn(chunk, column);
      for (let row = 0; row < chunk.rows; row++) {
        const address = addressOf(row);
        if (address >= 0) write(values, address);
        else {
          values.copy(this.carriers[column].blank);
          nullRows.push(this.rows + row);
        }
      }
    }
  }

  protected writeValues(out: ByteWriter): void {
    listField(out, 2, struct, 0);
    listField(out, 3, struct, this.columns.length);
    for (const [column, { values, nullRows }] of this.columns.entries()) {
      const { field: member, type } = this.carriers[column];
      listField(field(out, struct, member), 1, type, this.rows).copy(values.bytes, 0, values.length);
      const nulls = Buffer.alloc(Math.ceil(this.rows / 8));
      for (const row of nullRows) nulls[row >> 3] |= 1 << (row & 7);
      BINARY.write(field(out, BINARY.type, 2), nulls);
      out.byte(stop).byte(stop);
    }
  }
}

class ByRows extends RowSet {
  private readonly values = new ByteWriter();

  get bytes(): number {
    return this.values.length;
  }

  protected append(chunk: ResultChunk, environment: Environment): void {
    const { values, carriers } = this;
    const writers = chunk.types.map((type) => thriftCell(chunk.views, type, environment));
    const addresses = chunk.types.map((_, column) => addressesIn(chunk, column));
    for (let row = 0; row < chunk.rows; row++) {
      listField(values, 1, struct, carriers.length);
      carriers.forEach((carrier, column) => {
        const address = addresses[column](row);
        field(values, struct, carrier.rowField ?? carrier.field);
        if (address >= 0) writers[column](field(values, carrier.type, 1), address);
        values.byte(stop).byte(stop);
      });
      values.byte(stop);
    }
  }

  protected writeValues(out: ByteWriter): void {
    listField(out, 2, struct, this.rows).copy(this.values.bytes, 0, this.values.length);
  }
}

export const newRowSet = (version: number, types: readonly SqlType[], offset: number): RowSet =>
  version >= PROTOCOL_VERSIONS.firstColumnar ? new ByColumns(types, offset) : new ByRows(types, offset);
