import { PRESET_PARAMETERS } from '../settings/postgres-parameters.js';
import { isSecretName, REDACTED, redactedUrl } from '../secrets.js';
import { DEFINITIONS, formatSetting, type SettingValues } from '../settings/values.js';
import { isServerSetting, type Settings } from '../settings/settings.js';

const SHOWN_CHARACTERS = 200;
const SHOWN_SETTINGS = 200;

const known = new WeakMap<Settings, Readonly<Record<string, string>>>();

function isChanged(name: string, values: SettingValues): boolean {
  if (isServerSetting(name) || name in PRESET_PARAMETERS || name === 'application_name') return false;
  const definition = DEFINITIONS.get(name);
  return !definition || definition.format(definition.initial) !== formatSetting(name, values);
}

/** The settings that a session may change, where they differ from the built-in defaults. */
export function changedSettings(settings: Settings): Readonly<Record<string, string>> {
  let changed = known.get(settings);
  if (changed) return changed;
  const values = settings as SettingValues;
  const shown = (name: string): string =>
    isSecretName(name) ? REDACTED : redactedUrl(formatSetting(name, values) ?? '').slice(0, SHOWN_CHARACTERS);
  const names = Object.keys(values).filter((name) => isChanged(name, values));
  changed = Object.fromEntries(names.slice(0, SHOWN_SETTINGS).map((name) => [name, shown(name)]));
  known.set(settings, changed);
  return changed;
}
