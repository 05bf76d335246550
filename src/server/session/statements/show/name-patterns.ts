import { compareValues } from '../../../../catalog/types/value.js';

function fits(name: string, choice: string): boolean {
  const [first, ...rest] = choice.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let reached = name.startsWith(first) ? first.length : Infinity;
  for (const piece of rest)
    reached = name.includes(piece, reached) ? name.indexOf(piece, reached) + piece.length : Infinity;
  return name.endsWith(last) && reached <= name.length - last.length;
}

/** In order. As in Spark, `*` stands for anything, `|` parts alternatives, and case does not count. */
export function matching(names: readonly string[], pattern = '*'): string[] {
  const choices = pattern.toLowerCase().split('|');
  return names.filter((name) => choices.some((choice) => fits(name.toLowerCase(), choice.trim()))).sort(compareValues);
}
