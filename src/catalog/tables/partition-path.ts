/** Hive's name for the partition of NULL. */
const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

// eslint-disable-next-line no-control-regex -- control characters are among those that Spark escapes
const SPECIAL = /[\x00-\x1f\x7f"#%'*/:=?\\{[\]^]/g;

const percent = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

const escape = (text: string): string => text.replace(SPECIAL, percent);

/** Spark escapes only ASCII, but other writers escape the bytes of UTF-8 too. */
const unescape = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

/** Unlike in Spark, empty text and the text of Hive's NULL marker both stay apart from NULL. */
export function partitionFolder(name: string, text: string | null): string {
  // A folder that starts with a point is hidden from readers.
  const column = escape(name).replace(/^\./, percent);
  if (text === null) return `${column}=${NULL_PARTITION}`;
  return `${column}=${text === NULL_PARTITION ? text.replace('_', percent) : escape(text)}`;
}

export function parsePartitionFolder(folder: string): { name: string; text: string | null } | undefined {
  const equals = folder.indexOf('=');
  if (equals < 1) return undefined;
  const written = folder.slice(equals + 1);
  return { name: unescape(folder.slice(0, equals)), text: written === NULL_PARTITION ? null : unescape(written) };
}
