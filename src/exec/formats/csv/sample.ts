// Looks at some of a file's values, and settles how each column is spelled.
import type { Arena } from '../../memory/arena.js';
import { ColumnProfile } from '../text/column-profile.js';
import { LineWindow } from '../text/line-window.js';
import type { TextFile } from '../text/text-file.js';
import type { Spelling } from '../text/values.js';
import { nearbyRecordStart } from './boundaries.js';
import { MAX_CELL_BYTES } from './head.js';
import type { Layout, Survey } from './layout.js';
import type { ReadOptions } from './options.js';
import { Fault, Scanner, TRIMMED } from './scanner.js';

export const TOP_BYTES = 2 ** 19;
const PROBES = 8;
const PROBE_BYTES = 2 ** 15;
const BATCH_ROWS = 512;

interface Sample {
  /** By field. */
  readonly profiles: readonly ColumnProfile[];
  readonly hasBlankRows: boolean;
  /** The first value of the last row. */
  readonly lastLabel?: string;
}

const newProfiles = ({ width }: Layout, { patterns }: ReadOptions): ColumnProfile[] =>
  Array.from({ length: width }, () => new ColumnProfile(patterns));

/** Of the rows that the survey has read. */
export function headSample({ layout, body }: Survey, options: ReadOptions, rows = body.length): Sample {
  const profiles = newProfiles(layout, options);
  for (const { cells } of body.slice(0, rows).filter(({ fields }) => fields >= layout.width)) {
    profiles.forEach((profile, field) => {
      if (cells[field] && cells[field] !== options.nullValue && !profile.isSurelyText) profile.add(cells[field]);
    });
  }
  return { profiles, hasBlankRows: false };
}

/** The top of the file, and if it can be read in parts, a little from all over it, the end included. */
function* stretches(
  arena: Arena,
  file: TextFile,
  layout: Layout,
  { samplingRatio, multiLine }: ReadOptions,
): Generator<[number, number]> {
  const { size } = file.identity;
  const top = layout.start + TOP_BYTES;
  const canProbe = file.isSeekable && !multiLine && size > top + TOP_BYTES;
  yield [layout.start, samplingRatio ? Infinity : canProbe ? top : top + TOP_BYTES];
  for (let probe = 1; probe <= PROBES && canProbe && !samplingRatio; probe++) {
    const offset = top + Math.floor(((size - top) * probe) / PROBES) - PROBE_BYTES;
    const from = nearbyRecordStart(arena, file, layout, offset, Infinity);
    if (from !== undefined) yield [from, offset + PROBE_BYTES];
  }
}

export function fullSample(parent: Arena, file: TextFile, layout: Layout, options: ReadOptions): Sample {
  const arena = parent.child();
  const profiles = newProfiles(layout, options);
  const scanner = new Scanner(arena, layout.dialect, layout.width, profiles.keys(), BATCH_ROWS);
  let hasBlankRows = false;
  let lastLabel: string | undefined;
  let credit = 1;
  for (const [from, to] of stretches(arena, file, layout, options)) {
    const window = new LineWindow(arena, file, from, { bytes: 2 * PROBE_BYTES });
    for (const rows of scanner.batches(window, to)) {
      hasBlankRows ||= scanner.blankRows > 0;
      lastLabel = scanner.texts(0, TRIMMED, MAX_CELL_BYTES).at(-1) ?? lastLabel;
      if (credit >= 1) {
        credit--;
        const isSound = Array.from({ length: rows }, (_, row) => scanner.record(row).fault === Fault.none);
        profiles.forEach((profile, field) => {
          if (profile.isSurelyText) return;
          scanner
            .texts(field, TRIMMED, MAX_CELL_BYTES)
            .forEach((text, row) => text && isSound[row] && profile.add(text));
        });
      }
      credit += options.samplingRatio ?? 1;
    }
  }
  arena.release();
  return { profiles, hasBlankRows, lastLabel };
}

/** The one value that all agree on. */
export function agreed<T>(values: readonly (T | undefined)[]): T | undefined {
  const distinct = new Set(values.filter((value) => value !== undefined));
  return distinct.size === 1 ? [...distinct][0] : undefined;
}

const wordless = (profiles: readonly ColumnProfile[]) => profiles.filter(({ words }) => words === 0);
export const provenMarks = (profiles: readonly ColumnProfile[]) =>
  wordless(profiles).map((profile) => profile.provenMark);
export const provenOrders = (profiles: readonly ColumnProfile[]) =>
  wordless(profiles).map((profile) => profile.provenOrder);

/** An option decides first, then the column's own values, then the other columns', and last the delimiter. */
export function spellingsOf(profiles: readonly ColumnProfile[], { dialect }: Layout, options: ReadOptions): Spelling[] {
  const marks = provenMarks(profiles);
  const [fileMark, fileOrder] = [agreed(marks), agreed(provenOrders(profiles))];
  const isMixed = !fileMark && marks.some(Boolean);
  const usual: Spelling =
    dialect.delimiter === ';' || isMixed
      ? {}
      : { mark: '.', isMarkAssumed: dialect.delimiter !== ',', isMarkUnproven: true };
  return profiles.map((profile) => {
    const mark = options.decimal ?? profile.provenMark ?? fileMark;
    return { ...(mark ? { mark } : usual), order: options.dateOrder ?? profile.provenOrder ?? fileOrder };
  });
}
