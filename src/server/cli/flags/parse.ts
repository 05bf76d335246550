import { parseArgs, type ParseArgsConfig } from 'node:util';

/** A mistake in the command line. */
export class UsageError extends Error {}

type FlagSpecs = NonNullable<ParseArgsConfig['options']>;
export type Flags<Specs extends FlagSpecs> = ReturnType<typeof parseArgs<{ options: Specs }>>['values'];

/** Checks the tokens itself, since Node's messages run to several lines and it refuses SQL that begins with `--`. */
export function parseFlags<const Specs extends FlagSpecs>(args: readonly string[], options: Specs): Flags<Specs> {
  const { values, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const seen = new Set<string>();
  for (const token of tokens) {
    if (token.kind === 'positional') throw new UsageError(`unexpected argument "${token.value}"`);
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(options, name)) throw new UsageError(`unknown flag ${rawName}`);
    const { type, multiple } = options[name];
    const lacksValue = value === undefined || (!inlineValue && /^--?[a-z][-a-z]*(=.*)?$/.test(value));
    if (type === 'string' && lacksValue) throw new UsageError(`${rawName} needs a value`);
    if (type === 'boolean' && value !== undefined) throw new UsageError(`${rawName} takes no value`);
    if (seen.has(name) && !multiple) throw new UsageError(`${rawName} is given twice`);
    seen.add(name);
  }
  return values as Flags<Specs>;
}

export function integerFlag(name: string, text: string | undefined, min: number, max: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new UsageError(`--${name} must be a whole number from ${min} to ${max}, not "${text}"`);
}
