const WORD = /(?:'[^']*'|"[^"]*"|[^\s'"])+/g;

/** Divides a setting at spaces, except within quotes. Nothing else is special: no shell ever reads it. */
export function splitWords(text: string, setting: string): string[] {
  if (text.replace(WORD, '').trim()) throw new Error(`${setting} has a quotation that is not closed`);
  return (text.match(WORD) ?? []).map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
}

/** For `sh`, in which nothing between single quotes is special. */
export const shellWord = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
