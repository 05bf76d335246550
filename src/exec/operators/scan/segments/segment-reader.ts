import { widthOf } from '../../../../catalog/types/storage.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import type { ColumnReader, DictionaryWindow, IntegerBounds, OffsetWindow } from '../../../formats/reader.js';
import type { Vector } from '../../../memory/batch.js';
import { ALL_ROWS, BATCH_ROWS } from '../../../memory/layout.js';
import type { Scope } from '../../../memory/workspace.js';
import type { Segment } from './segment.js';

/** Offsets also serve as codes into the list of all integers within their bounds, if that is this much shorter. */
const ROWS_PER_INTEGER = 8;

/** Reads one column of a cached table. Its window is the segment that it was last given. */
export class SegmentReader implements ColumnReader {
  private readonly width: number;
  private segment!: Segment;
  private data = 0;
  private validity = 0;
  private integers: (DictionaryWindow['dictionary'] & { readonly least: bigint }) | undefined;

  constructor(
    private readonly scope: Scope,
    type: SqlType,
  ) {
    this.width = widthOf(type);
  }

  moveTo(segment: Segment): void {
    this.segment = segment;
  }

  advance(): void {}

  read(selection: number, count: number): Vector {
    const { segment, width } = this;
    const { arena, core } = this.scope;
    const data = (this.data ||= arena.allocate(width * BATCH_ROWS));
    const validity = segment.hasNulls ? (this.validity ||= arena.allocate(BATCH_ROWS)) : 0;
    if (segment.form === 'plain') return this.readPlain(selection, count, { data, validity });
    const { address, codeWidth } = segment;
    const codes = address + segment.tail;
    if (segment.form === 'dictionary') core.lookUpCodes(codeWidth, codes, address, selection, count, data);
    else core.unpackOffsets(codeWidth, codes, this.least, width, selection, count, data);
    if (validity) core.markNullCodes(codeWidth, codes, segment.size, selection, count, width, data, validity);
    return { data, validity };
  }

  bounds(): IntegerBounds | undefined {
    return this.segment.bounds;
  }

  offsetWindow(): OffsetWindow | undefined {
    const { form, address, codeWidth, size, hasNulls } = this.segment;
    return form === 'offsets' ? { least: this.least, size, hasNulls, codes: address, codeWidth } : undefined;
  }

  dictionaryWindow(): DictionaryWindow | undefined {
    const { form, address, tail, codeWidth, size, rows } = this.segment;
    if (form === 'dictionary') return { dictionary: { data: address, size }, codes: address + tail, codeWidth };
    if (form === 'plain' || size * ROWS_PER_INTEGER > rows) return undefined;
    const { arena, core } = this.scope;
    const { least } = this;
    if (this.integers?.least !== least || this.integers.size !== size) {
      this.integers = { least, size, data: arena.resize(this.integers?.data ?? 0, 0, size * this.width) };
      core.unpackOffsets(4, ALL_ROWS, least, this.width, ALL_ROWS, size, this.integers.data);
    }
    return { dictionary: this.integers, codes: address, codeWidth };
  }

  private get least(): bigint {
    return (this.segment.bounds as IntegerBounds).least;
  }

  private readPlain(selection: number, count: number, buffer: Vector): Vector {
    const { core, memory } = this.scope;
    const { address, tail } = this.segment;
    const first = memory.i32[selection >> 2];
    if (memory.i32[(selection >> 2) + count - 1] - first === count - 1)
      return { data: address + first * this.width, validity: buffer.validity && address + tail + first };
    core.gather(this.width, address, selection, count, buffer.data);
    if (buffer.validity) core.gather(1, address + tail, selection, count, buffer.validity);
    return buffer;
  }
}
