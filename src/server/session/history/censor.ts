// What the history keeps is read by others, and long afterwards.
import { isSecretName, REDACTED, redactedSql } from '../../../catalog/secrets.js';
import { DEFINITIONS, type SettingValues } from '../../../catalog/settings/values.js';
import type { Censor } from '../../../exec/driver/recording/stage-log.js';

const SQL_CHARACTERS = 10_000;
const LINE_CHARACTERS = 2000;
/** Text is searched a little past what is kept, since a secret may be known only by what follows it. */
const MARGIN = 2000;
/** A longer statement would take too long to search for secrets. */
const SEARCHED_CHARACTERS = 2 ** 18;

const WORD = /[^\s'"`$,;()[\]=@:/&?\\]+/g;
const QUOTED = /'[^']*'?|"[^"]*"?/g;

const wordsOf = (text: string): string[] => text.toLowerCase().match(WORD) ?? [];

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

/** A slice would keep all of a long text in memory, and may end in half a character. */
const detached = (text: string): string => Buffer.from(text).toString();

export const keptSql = (sql: string): string =>
  detached(cut(redactedSql(sql.slice(0, SQL_CHARACTERS + MARGIN)), SQL_CHARACTERS));

export const keptName = (name: string): string => (name.length > 200 ? detached(cut(name, 200)) : name);

/** Ours say for themselves whether they are. A user's own is known by its name. */
const isSecretSetting = (name: string, value: string): boolean =>
  DEFINITIONS.has(name) ? DEFINITIONS.get(name)?.format(value) === REDACTED : isSecretName(name);

const secretSettings = new WeakMap<SettingValues, readonly string[]>();

function wordsOfSecretSettings(settings: SettingValues): readonly string[] {
  const words =
    secretSettings.get(settings) ??
    Object.entries(settings).flatMap(([name, value]) =>
      typeof value === 'string' && isSecretSetting(name, value) ? wordsOf(value) : [],
    );
  secretSettings.set(settings, words);
  return words;
}

export interface StatementText {
  readonly sql: string;
  readonly parameters?: readonly (string | Uint8Array | null)[];
  readonly settings: SettingValues;
}

function secretWords({ sql, parameters = [], settings }: StatementText): Set<string> {
  const words = new Set(wordsOfSecretSettings(settings));
  const redacted = redactedSql(sql);
  if (redacted !== sql) {
    const shown = new Set(wordsOf(redacted));
    for (const word of wordsOf(sql)) if (!shown.has(word)) words.add(word);
  }
  if (parameters.length > 0 && isSecretName(sql)) {
    for (const value of parameters) {
      for (const word of value === null ? [] : wordsOf(Buffer.from(value.slice(0, LINE_CHARACTERS)).toString()))
        words.add(word);
    }
  }
  return words;
}

/** For a statement's errors and plans, which repeat its secrets without the names that give them away. */
export function censorFor(statement: StatementText): Censor {
  let secrets: Set<string> | undefined;
  return (whole) => {
    let text = redactedSql(whole.slice(0, LINE_CHARACTERS + MARGIN));
    if (statement.sql.length > SEARCHED_CHARACTERS) text = text.replace(QUOTED, `'${REDACTED}'`);
    const hidden = (secrets ??= secretWords({ ...statement, sql: statement.sql.slice(0, SEARCHED_CHARACTERS) }));
    if (hidden.size > 0) text = text.replace(WORD, (word) => (hidden.has(word.toLowerCase()) ? REDACTED : word));
    return whole.length > LINE_CHARACTERS ? detached(cut(text, LINE_CHARACTERS)) : text;
  };
}
