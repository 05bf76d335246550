import { SqlError } from '../../../catalog/errors.js';
import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import { isNumber, isText, type SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import type { Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { TextHeap } from '../../memory/text-heap.js';
import { valueWriter, type ValueWriter } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { Converter } from '../text/converter.js';
import { type FaultHandler, refuseNulls, type TextColumn } from '../text/text-column.js';
import type { ValueRules } from '../text/values.js';
import type { Scanner } from './scanner.js';
import { jsonReader, type JsonReader } from './values.js';

/** As kernels/json/pick.ts has them. */
const Scalar = { none: 0, string: 1, number: 2, boolean: 3 } as const;

/** The kind of value that kernels convert to the type. */
function scalarFor(type: SqlType): number {
  if (type.alias) return Scalar.none;
  if (isNumber(type)) return Scalar.number;
  if (type.kind === 'boolean') return Scalar.boolean;
  return isText(type) || /^(date|time)/.test(type.kind) ? Scalar.string : Scalar.none;
}

/** Converts the values of one key in a scanner's batch. */
export class KeyColumn implements TextColumn {
  private readonly scalar: number;
  private readonly converter: Converter;
  private readonly readValue: JsonReader;
  private readonly heap: TextHeap;
  private readonly write: ValueWriter;
  private readonly slices: number;
  private readonly validity: number;
  private readonly others: number;

  constructor(
    private readonly scope: Scope,
    private readonly scanner: Scanner,
    readonly slot: number,
    private readonly rules: ValueRules,
    private readonly nullable: boolean,
  ) {
    this.scalar = scalarFor(rules.type);
    this.converter = new Converter(scope, rules);
    this.readValue = jsonReader(rules);
    this.heap = new TextHeap(scope);
    this.write = valueWriter(scope.memory, rules.type, this.heap.allocate);
    this.slices = scope.arena.allocate(8 * BATCH_ROWS);
    this.validity = scope.arena.allocate(BATCH_ROWS);
    this.others = allocateRowList(scope);
  }

  read(selection: number, count: number, onFault: FaultHandler): Vector {
    const { scanner, slot, slices, validity, others } = this;
    const { type } = this.rules;
    const { bytes, i32 } = this.scope.memory;
    const rowAt = (place: number): number => i32[(selection >> 2) + place];
    const listed = scanner.pick(slot, selection, count, this.scalar, slices, validity, others);
    const data =
      this.scalar === Scalar.none && storageOf(type) === 'slice'
        ? slices
        : this.converter.convert(slices, validity, count, (place, error) => onFault(rowAt(place), error));
    const width = widthOf(type);
    this.heap.clear();
    for (let i = 0; i < listed; i++) {
      const place = i32[(others >> 2) + i];
      const value = this.valueAt(rowAt(place), onFault);
      if (value === undefined) continue;
      this.write(data + place * width, value);
      bytes[validity + place] = 1;
    }
    if (!bytes.subarray(validity, validity + count).includes(0)) return { data, validity: 0 };
    if (this.nullable) return { data, validity };
    refuseNulls(this.scope.memory, validity, selection, count, onFault);
    return { data, validity: 0 };
  }

  private valueAt(row: number, onFault: FaultHandler): Present | undefined {
    try {
      return this.readValue(this.scanner.valueText(row, this.slot)) as Present;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      onFault(row, error);
      return undefined;
    }
  }
}
