import { REDACTED, redacted } from '../secrets.js';

export interface SettingDefinition<T> {
  readonly initial: T;
  readonly doc: string;
  /** What a value must look like, for error messages. */
  readonly expects: string;
  /** Undefined when the text is not a valid value. */
  parse(text: string): T | undefined;
  format(value: T): string;
}

interface Limits {
  readonly min?: number;
  readonly max?: number;
}

export const MB = 2 ** 20;

const BYTE_UNITS: Record<string, number> = { TB: 2 ** 40, GB: 2 ** 30, MB, KB: 2 ** 10 };
const TIME_UNITS: Record<string, number> = { d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000, ms: 1 };
export const BOOLEAN_WORDS = new Map([
  ...['true', 't', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

/** Reads `64m`, `10MB` or a plain count of bytes. */
export function parseBytes(text: string): number | undefined {
  const match = /^(-?\d+(?:\.\d+)?)\s*([kmgt]?)b?$/i.exec(text.trim());
  return match ? Math.round(Number(match[1]) * (BYTE_UNITS[`${match[2].toUpperCase()}B`] ?? 1)) : undefined;
}

export function parseDuration(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)\s*(ms|s|min|m|h|d)?$/.exec(text.trim().toLowerCase());
  return match ? Math.round(Number(match[1]) * TIME_UNITS[match[2] === 'm' ? 'min' : (match[2] ?? 'ms')]) : undefined;
}

const inLargestUnit = (units: Record<string, number>) => (value: number) => {
  const unit = Object.entries(units).find(([, size]) => value > 0 && value % size === 0);
  return unit ? `${value / unit[1]}${unit[0]}` : String(value);
};

const numberKind =
  (what: string, read: (text: string) => number | undefined, format: (value: number) => string = String) =>
  (initial: number, doc: string, { min = 0, max = 2 ** 53 }: Limits = {}): SettingDefinition<number> => ({
    initial,
    doc,
    expects: max < 2 ** 53 ? `${what}, from ${min} to ${max}` : `${what}, at least ${min}`,
    format,
    parse(text) {
      const value = read(text);
      return value !== undefined && value >= min && value <= max ? value : undefined;
    },
  });

export const integerSetting = numberKind('an integer', (text) =>
  /^\s*[-+]?\d+\s*$/.test(text) ? Number(text) : undefined,
);
export const realSetting = numberKind('a number', (text) => (text.trim() ? Number(text) : undefined));
export const bytesSetting = numberKind('a size such as 10MB', parseBytes, inLargestUnit(BYTE_UNITS));

const timeKind = numberKind('a time such as 5s', parseDuration, inLargestUnit(TIME_UNITS));
export const durationSetting = (initial: number, doc: string): SettingDefinition<number> =>
  timeKind(initial, doc, { max: 2 ** 31 - 1 });

export function positiveDurationSetting(initial: number, doc: string): SettingDefinition<number> {
  const time = durationSetting(initial, doc);
  return { ...time, expects: 'a time such as 5s, above 0', parse: (text) => time.parse(text) || undefined };
}

export const booleanSetting = (initial: boolean, doc: string): SettingDefinition<boolean> => ({
  initial,
  doc,
  expects: 'true or false',
  parse: (text) => BOOLEAN_WORDS.get(text.trim().toLowerCase()),
  format: String,
});

export const textSetting = (initial: string, doc: string): SettingDefinition<string> => ({
  initial,
  doc,
  expects: 'text',
  parse: (text) => text,
  format: String,
});

/** It shows only whether it is set. */
export const secretSetting = (doc: string): SettingDefinition<string> => ({
  ...textSetting('', doc),
  format: (value) => value && REDACTED,
});

export type Family = Readonly<Record<string, string>>;

/** For a name that ends in `.*`. It gathers the settings that have some key in the place of the star. */
export const familySetting = (doc: string): SettingDefinition<Family> => ({
  initial: {},
  doc,
  expects: 'text, under a name of your own in the place of the star',
  parse: () => undefined,
  format: (family) =>
    Object.entries(redacted(family))
      .map(([key, value]) => `${key}=${value}`)
      .join(', '),
});

export const choiceSetting = <const Choice extends string>(
  initial: NoInfer<Choice>,
  doc: string,
  choices: readonly Choice[],
): SettingDefinition<Choice> => ({
  initial,
  doc,
  expects: `one of ${choices.join(', ')}`,
  parse: (text) => choices.find((choice) => choice === text.trim().toLowerCase()),
  format: String,
});
