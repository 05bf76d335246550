// Every setting by name, Spark's and PostgreSQL's alike, and their values to and from text.
import { closest, distance } from 'fastest-levenshtein';
import { SqlError } from '../errors.js';
import { PRESET_PARAMETERS, SESSION_PARAMETERS } from './postgres-parameters.js';
import { redactedUrl } from '../secrets.js';
import type { Family, SettingDefinition } from './kinds.js';
import { isServerSetting, SETTINGS } from './settings.js';

const KNOWN = { ...SETTINGS, ...SESSION_PARAMETERS, ...PRESET_PARAMETERS };

/** Users' own settings, such as `app.tenant`, are in it too, as text. */
export type SettingValues = { readonly [Name in keyof typeof KNOWN]: (typeof KNOWN)[Name]['initial'] } & {
  readonly [name: string]: unknown;
};

export const DEFINITIONS: ReadonlyMap<string, SettingDefinition<unknown>> = new Map(Object.entries(KNOWN));

const NAMES = new Map([...DEFINITIONS.keys()].map((name) => [name.toLowerCase(), name]));
const FAMILIES = [...DEFINITIONS.keys()].filter((name) => name.endsWith('.*'));
const LONGEST_NAME = 100;

/** As in PostgreSQL, a name with a dot is the user's to make up; but under `spark.` it is more likely a slip. */
const isCustom = (name: string): boolean => name.includes('.') && !name.startsWith('spark.');

/** The family that a name belongs to, and its key there, which keeps its case. */
function placeInFamily(written: string): { family: string; key: string } | undefined {
  const family = FAMILIES.find((name) => written.toLowerCase().startsWith(name.slice(0, -1).toLowerCase()));
  const key = family && written.slice(family.length - 1);
  return key && key !== '*' ? { family, key } : undefined;
}

export function unknownSetting(written: string): SqlError {
  const name = written.toLowerCase().slice(0, LONGEST_NAME);
  const nearest = closest(name, [...NAMES.keys()]);
  const isNear = name.startsWith('spark.') || distance(name, nearest) <= 3;
  const hint = isNear ? `The nearest name is "${NAMES.get(nearest)}".` : undefined;
  return new SqlError('42704', `unrecognized configuration parameter "${written}"`, { hint });
}

/** The name under which a setting is kept, or undefined if there can be none. */
export function canonicalName(written: string): string | undefined {
  const name = written.toLowerCase();
  return NAMES.get(name) ?? (isCustom(name) ? name : undefined);
}

export function changeableName(written: string, by: 'server' | 'session'): string {
  const name = placeInFamily(written)?.family ?? canonicalName(written);
  // Nothing would tell whoever starts a server that a name was taken for one of their own.
  if (name === undefined || (by === 'server' && !DEFINITIONS.has(name))) throw unknownSetting(written);
  if (name in PRESET_PARAMETERS) throw new SqlError('55P02', `parameter "${name}" cannot be changed`);
  if (by === 'session' && isServerSetting(name)) {
    throw new SqlError('55P02', `parameter "${name}" cannot be changed without restarting the server`, {
      hint: `Start the server with --conf ${name}=VALUE.`,
    });
  }
  return name;
}

export function parseSetting(name: string, text: string): unknown {
  const definition = DEFINITIONS.get(name);
  if (!definition) return text;
  const value = definition.parse(text);
  if (value !== undefined) return value;
  throw new SqlError('22023', `invalid value for parameter "${name}": "${redactedUrl(text)}"`, {
    hint: `It takes ${definition.expects}.`,
  });
}

export const formatSetting = (name: string, values: SettingValues): string | undefined =>
  DEFINITIONS.get(name)?.format(values[name]) ?? (values[name] as string | undefined);

export function withTexts(
  values: SettingValues,
  texts: readonly (readonly [name: string, text: string])[],
  by: 'server' | 'session',
): SettingValues {
  const parsed = new Map<string, unknown>();
  for (const [written, text] of texts) {
    const name = changeableName(written, by);
    const key = placeInFamily(written)?.key;
    if (key === undefined) parsed.set(name, parseSetting(name, text));
    else parsed.set(name, { ...((parsed.get(name) ?? values[name]) as Family), [key]: text });
  }
  return { ...values, ...Object.fromEntries(parsed) };
}

/** The defaults, with the server's `--conf` over them. An error's hint is moved into its message, to make one line. */
export function configuredValues(conf: Readonly<Record<string, string>>): SettingValues {
  const defaults = Object.fromEntries([...DEFINITIONS].map(([name, { initial }]) => [name, initial]));
  try {
    return withTexts(defaults as SettingValues, Object.entries(conf), 'server');
  } catch (error) {
    const { code, message, details } = SqlError.from(error);
    throw new SqlError(code, details.hint ? `${message}. ${details.hint}` : message);
  }
}
