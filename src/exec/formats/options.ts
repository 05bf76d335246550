import { SqlError, unsupported } from '../../catalog/errors.js';
import { BOOLEAN_WORDS } from '../../catalog/settings/kinds.js';
import type { FormatOptions } from '../../catalog/tables/table.js';

/** `known` has the names as the manual spells them. */
export function refuseOtherOptions(options: FormatOptions, known: readonly string[], format: string): void {
  const other = Object.keys(options).find((name) => !known.some((each) => each.toLowerCase() === name));
  if (other === undefined) return;
  const hint = known.length > 0 ? `Here ${format} takes ${known.join(', ')}.` : `Here ${format} takes no options.`;
  throw unsupported(`the ${format} option ${other}`, { hint });
}

export const invalidOption = (name: string, value: string, expected: string): SqlError =>
  new SqlError('22023', `invalid value for option "${name}": "${value}"`, { hint: `It takes ${expected}.` });

export function booleanOption(options: FormatOptions, name: string): boolean | undefined {
  const text: string | undefined = options[name.toLowerCase()];
  const value = text === undefined ? undefined : BOOLEAN_WORDS.get(text.toLowerCase());
  if (text !== undefined && value === undefined) throw invalidOption(name, text, 'true or false');
  return value;
}
