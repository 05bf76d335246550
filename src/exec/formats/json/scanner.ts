import type { SqlError } from '../../../catalog/errors.js';
import type { Arena } from '../../memory/arena.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { TextFile } from '../text/text-file.js';
import { NOT_AN_OBJECT, syntaxError, UNKNOWN_KEY, unknownKey, valueError } from './faults.js';
import { jsonKernels, type JsonKernels } from './kernels.js';
import type { ReadOptions } from './options.js';
import { type Stretch, TextWindow } from './window.js';

// As src/exec/kernels/json has them.
export const Slot = { ignored: -1, unknown: -2, inexact: 1 << 30 } as const;
const KEY_CACHE_BYTES = 128 * 2 ** 11;
const ROW_HEADER_BYTES = 16;
const SCAN_BYTES = 32;
const SCAN_NEXT = 5;

const MAX_TABLE_BYTES = 2 ** 20;
const EXCERPT_BYTES = 20;
const QUOTED = /^"[^"\\]*(\\.[^"\\]*)*"/;

interface ScanPlan extends Pick<ReadOptions, 'mode' | 'takesNonFinite'> {
  readonly isLines: boolean;
  /** How many keys are wanted. */
  readonly slots: number;
  /** A number below `slots`, with `Slot.inexact` if a key of the very name should win; or else another `Slot`. */
  slotOf(key: string): number;
}

export const NO_KEYS = { slots: 0, slotOf: () => Slot.ignored };

/** Splits text into rows, and notes where the values of the wanted keys lie. */
export class Scanner {
  /** In the current batch. */
  rows = 0;
  readonly window: TextWindow;
  private readonly kernels: JsonKernels;
  private readonly stride: number;
  private readonly maxRows: number;
  private readonly table: number;
  private readonly state: number;
  /** Only the end of a line says where the next row begins. */
  private readonly resumes: boolean;

  constructor(
    private readonly arena: Arena,
    file: TextFile,
    stretch: Stretch,
    private readonly plan: ScanPlan,
  ) {
    this.window = new TextWindow(arena, file, stretch);
    this.kernels = jsonKernels(arena.memory);
    this.stride = ROW_HEADER_BYTES + 8 * plan.slots;
    this.maxRows = Math.min(BATCH_ROWS, Math.ceil(MAX_TABLE_BYTES / this.stride));
    this.table = arena.allocate(this.maxRows * this.stride);
    this.state = arena.allocateZeroed(SCAN_BYTES);
    this.resumes = plan.isLines && plan.mode !== 'FAILFAST';
    const settings = [plan.isLines, this.resumes, plan.takesNonFinite, arena.allocateZeroed(KEY_CACHE_BYTES)];
    arena.memory.i32.set(settings.map(Number), this.state >> 2);
  }

  /** Stops at each batch, which may be empty. Bad syntax that cannot be passed is thrown after its batch. */
  *batches(): Generator<number> {
    const { window, kernels, state } = this;
    let at = window.end;
    do {
      window.advance(at);
      at = window.start;
      do {
        kernels.slotOfKey = this.slotOfKey;
        this.rows = kernels.splitRows(at, window.end, window.isFinal, state, this.table, this.stride, this.maxRows);
        at = this.arena.memory.i32[(state >> 2) + SCAN_NEXT];
        const fault = this.rows > 0 ? this.faultOf(this.rows - 1) : 0;
        const isStuck = !this.resumes && fault > 0 && fault < NOT_AN_OBJECT;
        if (isStuck) this.rows--;
        yield this.rows;
        if (isStuck) throw this.errorOf(this.rows);
      } while (this.rows === this.maxRows);
    } while (!window.isFinal);
  }

  /** 0 for a sound row. */
  faultOf(row: number): number {
    return this.word(row, 2);
  }

  errorOf(row: number): SqlError {
    const { window } = this;
    const [fault, at] = [this.faultOf(row), this.word(row, 3)];
    if (fault === UNKNOWN_KEY) {
      const [quoted] = QUOTED.exec(this.text(at, this.rowEnd(row))) as RegExpExecArray;
      return valueError(window.file, window.offsetOf(at), unknownKey(quoted.slice(1, -1)), true);
    }
    const rest = this.text(at, Math.min(at + EXCERPT_BYTES, window.end));
    return syntaxError(window.file, window.offsetOf(at), fault, rest, this.plan.isLines);
  }

  rowStart(row: number): number {
    return this.word(row, 0);
  }

  rowEnd(row: number): number {
    return this.word(row, 1);
  }

  rowText(row: number): string {
    return this.text(this.rowStart(row), this.rowEnd(row));
  }

  /** 0 if the row lacks the key. */
  valueStart(row: number, slot: number): number {
    return this.word(row, 4 + 2 * slot);
  }

  valueText(row: number, slot: number): string {
    return this.text(this.valueStart(row, slot), this.word(row, 5 + 2 * slot));
  }

  pick(slot: number, selection: number, count: number, kind: number, ...out: [number, number, number]): number {
    const fields = this.table + ROW_HEADER_BYTES + 8 * slot;
    return this.kernels.pickScalars(fields, this.stride, selection, count, kind, ...out);
  }

  private readonly slotOfKey = (start: number, end: number): number =>
    this.plan.slotOf(JSON.parse(this.text(start, end)) as string);

  private word(row: number, index: number): number {
    return this.arena.memory.i32[((this.table + row * this.stride) >> 2) + index];
  }

  private text(start: number, end: number): string {
    return this.arena.memory.bytes.toString('utf8', start, end);
  }
}
