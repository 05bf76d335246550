import { SqlError } from '../../../catalog/errors.js';
import { INTEGER_BITS } from '../../../catalog/types/numbers/integer.js';
import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import type { Present } from '../../../catalog/types/value.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { TextHeap } from '../../memory/text-heap.js';
import { valueWriter, type ValueWriter } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import { NO_BYTE, type TextKernels, textKernels } from './kernels.js';
import { parseValue, type ValueRules } from './values.js';

/** Fills `out`, and returns the number of rows that it has listed at `unread` instead. */
type FastParser = (slices: number, count: number, out: number, unread: number) => number;

/** As kernels/csv/moments.ts numbers them. */
const ORDERS = { YMD: 1, DMY: 2, MDY: 4 };
const ORDERS_OF_PATTERNS: readonly [RegExp, number][] = [
  [/^yyyy([-/.])MM?\1dd?/, ORDERS.YMD],
  [/^dd?([-/.])MM?\1yyyy/, ORDERS.DMY],
  [/^MM?([-/.])dd?\1yyyy/, ORDERS.MDY],
];
const USUAL_TIME = /^(( |'T')HH:mm(:ss(\.S{1,6})?)?)?$/;
const MAX_REMEMBERED = 4096;
const MAX_REMEMBERED_LENGTH = 64;

function dateOrders({ type, order, patterns }: ValueRules): number {
  const pattern = patterns.for(type.kind);
  if (pattern === undefined) return ORDERS.YMD | (order ? ORDERS[order] : 0);
  return (
    ORDERS_OF_PATTERNS.find(([date]) => date.test(pattern) && USUAL_TIME.test(pattern.replace(date, '')))?.[1] ?? 0
  );
}

function fastParser(kernels: TextKernels, rules: ValueRules): FastParser | undefined {
  const { type, isExact, environment } = rules;
  const mark = rules.mark?.charCodeAt(0) ?? NO_BYTE;
  const group = !rules.mark || rules.isMarkAssumed ? NO_BYTE : (rules.mark === '.' ? ',' : '.').charCodeAt(0);
  const orders = dateOrders(rules);
  switch (type.kind) {
    case 'boolean':
      return (slices, count, out, unread) => kernels.parseBooleans(slices, count, !isExact, out, unread);
    case 'int2':
    case 'int4':
    case 'int8': {
      const most = 2n ** BigInt(INTEGER_BITS[type.kind] - 1) - 1n;
      return (slices, count, out, unread) =>
        kernels.parseIntegers(slices, count, group, isExact, most, widthOf(type), out, unread);
    }
    case 'numeric':
      return (slices, count, out, unread) =>
        kernels.parseDecimals(slices, count, mark, group, isExact, type.precision, type.scale, out, unread);
    case 'float4':
    case 'float8':
      return (slices, count, out, unread) =>
        kernels.parseFloats(slices, count, mark, group, isExact, type.kind === 'float4', out, unread);
    case 'date':
      return (slices, count, out, unread) => kernels.parseDates(slices, count, orders, out, unread);
    case 'time':
      return kernels.parseTimes;
    case 'timestamp':
    case 'timestamptz': {
      const hasZone = type.kind === 'timestamptz';
      const takesLocal = !hasZone || /^(etc\/)?(utc|gmt)$/i.test(environment.timeZone);
      return (slices, count, out, unread) =>
        kernels.parseTimestamps(slices, count, orders, takesLocal, hasZone, out, unread);
    }
    case 'text':
      return () => 0;
    case 'varchar':
    case 'bpchar':
      return (slices, count, _, unread) =>
        kernels.listUnfitText(slices, count, type.length ?? -1, type.kind === 'bpchar', unread);
    default:
      return undefined;
  }
}

/** Turns slices of text into a vector of one type. */
export class Converter {
  private readonly parseFast: FastParser | undefined;
  private readonly unread: number;
  /** 0 where the slices are the vector. */
  private readonly out: number;
  private readonly heap: TextHeap;
  private readonly write: ValueWriter;
  private readonly remembered = new Map<string, Present | SqlError>();

  constructor(
    private readonly scope: Scope,
    private readonly rules: ValueRules,
  ) {
    const { type } = rules;
    this.parseFast = fastParser(textKernels(scope.memory), rules);
    this.unread = allocateRowList(scope);
    this.out = storageOf(type) === 'slice' ? 0 : scope.arena.allocate(BATCH_ROWS * widthOf(type));
    this.heap = new TextHeap(scope);
    this.write = valueWriter(scope.memory, type, this.heap.allocate);
  }

  /**
   * Returns the vector's data, which lasts until the next call. A NULL's slice must be empty. `onFault` hears of each
   * value that does not fit; if it returns, the value is made NULL.
   */
  convert(slices: number, validity: number, count: number, onFault: (row: number, error: SqlError) => void): number {
    const { bytes, i32 } = this.scope.memory;
    const out = this.out || slices;
    const width = widthOf(this.rules.type);
    const listed = this.parseFast ? this.parseFast(slices, count, out, this.unread) : count;
    if (listed > 0) this.heap.clear();
    for (let i = 0; i < listed; i++) {
      const row = this.parseFast ? i32[(this.unread >> 2) + i] : i;
      const start = i32[(slices >> 2) + 2 * row];
      const value = bytes[validity + row]
        ? this.parse(bytes.toString('utf8', start, start + i32[(slices >> 2) + 2 * row + 1]))
        : null;
      if (value instanceof SqlError) onFault(row, value);
      if (value === null || value instanceof SqlError) {
        bytes[validity + row] = 0;
        bytes.fill(0, out + row * width, out + (row + 1) * width);
      } else this.write(out + row * width, value);
    }
    return out;
  }

  private parse(text: string): Present | SqlError {
    let value = this.remembered.get(text);
    if (value !== undefined) return value;
    try {
      value = parseValue(text, this.rules);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      value = error;
    }
    if (this.remembered.size >= MAX_REMEMBERED) this.remembered.clear();
    if (text.length <= MAX_REMEMBERED_LENGTH) this.remembered.set(text, value);
    return value;
  }
}
