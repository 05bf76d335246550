export const DIALECTS = ['postgres', 'spark'] as const;

/** Whose meaning a text takes where PostgreSQL and Spark both give it one. */
export type Dialect = (typeof DIALECTS)[number];

/** The comment that fixes a text's dialect, whatever the session's is. Stored texts have it, so it is part of the format. */
export const dialectMark = (dialect: Dialect): string => `/* dialect: ${dialect} */`;

export const markedAs = (dialect: Dialect, sql: string): string => `${dialectMark(dialect)} ${sql}`;

/** Stored text with no mark is PostgreSQL's. */
export const storedAs = (dialect: Dialect, sql: string): string =>
  dialect === 'postgres' ? sql : markedAs(dialect, sql);

export function splitStored(stored: string): { dialect: Dialect; sql: string } {
  const mark = markedAs('spark', '');
  return stored.startsWith(mark)
    ? { dialect: 'spark', sql: stored.slice(mark.length) }
    : { dialect: 'postgres', sql: stored };
}

/** Both dialects read it as a name. */
export const backticked = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** What Spark calls the schema `public`. */
export const SPARK_DEFAULT_SCHEMA = 'default';
