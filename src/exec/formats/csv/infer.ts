import {
  type Ambiguity,
  ambiguityOption,
  DECIMAL_ADVICE,
  ORDER_ADVICE,
} from '../../../catalog/tables/ambiguous-columns.js';
import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition, FileIdentity, FormatOptions } from '../../../catalog/tables/table.js';
import { type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Inference } from '../format.js';
import type { ColumnProfile } from '../text/column-profile.js';
import { isCorruptColumn } from '../text/options.js';
import { withSideArena } from '../side-memory.js';
import { TextFile } from '../text/text-file.js';
import type { Spelling } from '../text/values.js';
import { widerType } from '../text/wider-type.js';
import { nameKey } from './header.js';
import { type Layout, survey } from './layout.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { agreed, fullSample, headSample, provenMarks, provenOrders, spellingsOf } from './sample.js';

const MAX_SURVEYED_FILES = 1000;
/** Of the others, only the first rows are looked at. */
const MAX_SAMPLED_FILES = 8;
const MAX_NOTICES = 10;
const MAX_QUOTED_LENGTH = 40;
const TOTAL = /^((grand )?totals?|sum|summe|gesamt|totale?|итого|합계|총계|合計|合计):?$/i;

interface Seen {
  readonly file: string;
  readonly layout: Layout;
  readonly names: readonly string[];
  readonly profiles: readonly ColumnProfile[];
}

const spreadOver = <T>(items: readonly T[], most: number): T[] =>
  items.length <= most
    ? [...items]
    : Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);

function look(
  files: readonly FileIdentity[],
  options: ReadOptions,
  declared: readonly ColumnDefinition[] | undefined,
  notices: string[],
): Seen[] {
  const surveyed = options.samplingRatio ? files : spreadOver(files, declared ? MAX_SAMPLED_FILES : MAX_SURVEYED_FILES);
  const sampled = new Set(options.samplingRatio ? files : spreadOver(surveyed, MAX_SAMPLED_FILES));
  return surveyed.flatMap((identity) =>
    withSideArena((arena) =>
      TextFile.inspect(identity, LABEL, options.encoding, (file) => {
        const found = survey(arena, file, options, declared);
        notices.push(...file.notices);
        if (!found) return [];
        const { layout, names } = found;
        const {
          profiles,
          hasBlankRows,
          lastLabel = '',
        } = sampled.has(identity) ? fullSample(arena, file, layout, options) : headSample(found, options);
        if (hasBlankRows)
          notices.push(
            `${file.name} has rows with no values, which are left out; the option skipBlankRows 'false' reads them as NULLs`,
          );
        if (TOTAL.test(lastLabel)) {
          notices.push(`${file.name} ends with a row "${lastLabel}", which is read as data; a WHERE can leave it out`);
        }
        return [{ file: file.name, layout, names, profiles }];
      }),
    ),
  );
}

const isOpenNumber = ({ twoWayNumber, marks }: ColumnProfile, { mark, isMarkAssumed }: Spelling): boolean =>
  twoWayNumber !== undefined && marks.length === 2 && (!mark || (!!isMarkAssumed && !twoWayNumber.includes(mark)));

/** What the files show together and some file may not show alone. */
function settledOptions(seen: readonly Seen[], options: ReadOptions): FormatOptions {
  const header = agreed(seen.map(({ layout }) => layout.hasHeader));
  const profiles = seen.flatMap((each) => each.profiles);
  const needsMark = seen.some((each) =>
    spellingsOf(each.profiles, each.layout, options).some((spelling, field) =>
      isOpenNumber(each.profiles[field], spelling),
    ),
  );
  const hasOneDelimiter = agreed(seen.map(({ layout }) => layout.dialect.delimiter)) !== undefined;
  const decimal = needsMark && hasOneDelimiter ? agreed(provenMarks(profiles)) : undefined;
  const dateorder = agreed(provenOrders(profiles));
  return {
    ...(header !== undefined && { header: String(header) }),
    ...(decimal && { decimal }),
    ...(dateorder && { dateorder }),
  };
}

/** Undefined for a column with no values. `say` hears why one stays text, or what was assumed of it. */
function typeOf(
  profile: ColumnProfile,
  spelling: Spelling,
  isAssumed: boolean,
  say: (remark: string, ambiguity?: Ambiguity) => void,
): SqlType | undefined {
  const { count, words, firstWord = '', twoWayNumber, twoWayDate } = profile;
  if (count === 0) return undefined;
  const type = profile.typeUnder(spelling.mark ?? '.', spelling.order ?? 'DMY');
  if (isOpenNumber(profile, spelling))
    say(`is read as text, since "${twoWayNumber}" may have decimals or thousands; ${DECIMAL_ADVICE}`, 'number');
  else if (type && twoWayDate && !spelling.order)
    say(`is read as text, since "${twoWayDate}" may have its day or its month first; ${ORDER_ADVICE}`, 'date');
  else if (type) {
    if (isAssumed && spelling.mark === ',' && profile.provenMark)
      say(`is read with a decimal comma; ${DECIMAL_ADVICE}`);
    else if (isAssumed && !profile.provenMark && twoWayNumber?.includes(',') && spelling.mark === '.') {
      say(`is read with a comma between thousands, as in "${twoWayNumber}"; ${DECIMAL_ADVICE}`);
    }
    return type;
  } else if (words > 0 && 2 * words <= count) {
    say(
      `is read as text because of "${firstWord.slice(0, MAX_QUOTED_LENGTH)}"; name that with the option nullValue if it means NULL, or declare the column's type`,
    );
  }
  return TEXT;
}

function columnsOf(
  seen: readonly Seen[],
  options: ReadOptions,
  notices: string[],
  ambiguous: Map<string, Ambiguity>,
): ColumnDefinition[] {
  const columns = new Map<string, { name: string; type?: SqlType }>();
  const ordered = seen.toSorted((a, b) => Number(b.layout.hasHeader) - Number(a.layout.hasHeader));
  for (const { file, layout, names, profiles } of ordered) {
    const isByPosition = options.enforceSchema || !layout.hasHeader;
    const spellings = spellingsOf(profiles, layout, options);
    const isAssumed = !options.decimal && layout.dialect.delimiter !== ';';
    names.forEach((ownName, field) => {
      const name = (isByPosition && ordered[0].names[field]) || ownName;
      const say = (remark: string, ambiguity?: Ambiguity): void => {
        notices.push(`column "${name}" of ${file} ${remark}`);
        if (ambiguity) ambiguous.set(columns.get(nameKey(name))?.name ?? name, ambiguity);
      };
      const type = options.inferSchema === false ? TEXT : typeOf(profiles[field], spellings[field], isAssumed, say);
      const known = columns.get(nameKey(name)) ?? { name };
      columns.set(nameKey(name), {
        ...known,
        type: known.type && type ? widerType(known.type, type) : (known.type ?? type),
      });
    });
  }
  const { corruptColumn } = options;
  if (corruptColumn && isCorruptColumn(corruptColumn, options)) {
    if (columns.has(nameKey(corruptColumn)))
      throw new SqlError('42701', `columnNameOfCorruptRecord names "${corruptColumn}", which is a column of the files`);
    columns.set(corruptColumn, { name: corruptColumn });
  }
  return [...columns.values()].map(({ name, type = TEXT }) => ({ name, type }));
}

export function infer(
  files: readonly FileIdentity[],
  given: FormatOptions,
  declared?: readonly ColumnDefinition[],
): Inference {
  const notices: string[] = [];
  const seen = look(files, readOptions(given), declared, notices);
  if (seen.length === 0 && !declared) {
    throw new SqlError('22P04', `${LABEL} file "${files[0].path}" is empty, so its columns are unknown`, {
      hint: 'Declare the columns.',
    });
  }
  // With a declared schema, each file that comes later may have a header or not.
  const { header, ...settled } = settledOptions(seen, readOptions(given));
  const inferred = declared ? {} : { ...(header && { header }), inferschema: 'true', enforceschema: 'false' };
  const options = { ...settled, ...inferred, ...given };
  const ambiguous = new Map<string, Ambiguity>();
  const columns = declared ?? columnsOf(seen, readOptions(options), notices, ambiguous);
  const more =
    notices.length > MAX_NOTICES
      ? [`${notices.length - MAX_NOTICES} more notices about these files are not shown`]
      : [];
  return {
    columns,
    options: { ...ambiguityOption(ambiguous), ...options },
    notices: [...notices.slice(0, MAX_NOTICES), ...more],
  };
}
