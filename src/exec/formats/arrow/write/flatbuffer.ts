// FlatBuffers tables as plain data. A table is the list of its fields, each at the place that the schema gives it.
import { Builder } from 'flatbuffers';

type Slot =
  | undefined
  | string
  | { readonly bits: 8 | 16 | 32 | 64; readonly value: number }
  | { readonly table: Table }
  | { readonly tables: readonly Table[] }
  | { readonly longs: readonly number[]; readonly perStruct: number };

export type Table = readonly Slot[];

export const byte = (value: number | boolean): Slot => ({ bits: 8, value: Number(value) });
export const short = (value: number): Slot => ({ bits: 16, value });
export const int = (value: number): Slot => ({ bits: 32, value });
export const long = (value: number): Slot => ({ bits: 64, value });

/** Gives 0 for what lies in the table itself. */
function buildOutside(builder: Builder, slot: Slot): number {
  if (typeof slot === 'string') return builder.createString(Buffer.from(slot));
  if (!slot || 'bits' in slot) return 0;
  if ('table' in slot) return buildTable(builder, slot.table);
  if ('tables' in slot) {
    const offsets = slot.tables.map((table) => buildTable(builder, table));
    builder.startVector(4, offsets.length, 4);
    for (const offset of offsets.reverse()) builder.addOffset(offset);
  } else {
    const { longs, perStruct } = slot;
    builder.startVector(8 * perStruct, longs.length / perStruct, 8);
    for (let i = longs.length - 1; i >= 0; i--) {
      builder.writeInt32(Math.floor(longs[i] / 2 ** 32));
      builder.writeInt32(longs[i] | 0);
    }
  }
  return builder.endVector();
}

function buildTable(builder: Builder, table: Table): number {
  const offsets = table.map((slot) => buildOutside(builder, slot));
  builder.startObject(table.length);
  table.forEach((slot, place) => {
    if (typeof slot !== 'object' || !('bits' in slot)) {
      if (offsets[place]) builder.addFieldOffset(place, offsets[place], 0);
    } else if (slot.bits === 8) builder.addFieldInt8(place, slot.value, null);
    else if (slot.bits === 16) builder.addFieldInt16(place, slot.value, null);
    else if (slot.bits === 32) builder.addFieldInt32(place, slot.value, null);
    else builder.addFieldInt64(place, BigInt(slot.value), null);
  });
  return builder.endObject();
}

export function flatbuffer(root: Table): Uint8Array {
  const builder = new Builder();
  builder.finish(buildTable(builder, root));
  return builder.asUint8Array();
}
