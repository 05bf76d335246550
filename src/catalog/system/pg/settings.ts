// The session's settings, and the time zones that one of them may name.
import { PRESET_PARAMETERS, SESSION_PARAMETERS } from '../../settings/postgres-parameters.js';
import { redacted } from '../../secrets.js';
import type { SettingDefinition } from '../../settings/kinds.js';
import { DEFINITIONS } from '../../settings/values.js';
import { isServerSetting } from '../../settings/settings.js';
import { SECONDS_PER_DAY } from '../../types/time/calendar.js';
import { ABBREVIATIONS, formatOffset, offsetOf, zoneNamed } from '../../types/time/time-zone.js';
import type { Interval } from '../../types/value.js';
import { listing, type Listings } from '../listing.js';

type Setting = readonly [name: string, definition: SettingDefinition<unknown>];

const unitOf = ([, { expects }]: Setting): string | null =>
  expects.startsWith('a time such') ? 'ms' : expects.startsWith('a size') ? 'B' : null;

const choicesOf = ([, { expects }]: Setting): string[] | undefined => /^one of (.*)/.exec(expects)?.[1].split(', ');

/** A value with a unit is a bare count of it. */
function textOf(setting: Setting, value: unknown): string {
  const [name, definition] = setting;
  if (typeof value === 'number' && unitOf(setting)) return String(value);
  const text = definition.format(value);
  return typeof value === 'string' && text !== '' ? redacted({ [name]: text })[name] : text;
}

function kindOf(setting: Setting): string {
  const [, { initial, expects }] = setting;
  if (typeof initial === 'number') return expects.startsWith('a number') ? 'real' : 'integer';
  return typeof initial === 'boolean' ? 'bool' : choicesOf(setting) ? 'enum' : 'string';
}

const asInterval = (seconds: number): Interval => ({ months: 0, days: 0, micros: BigInt(seconds) * 1_000_000n });

/** Summer time is whatever is ahead of the zone's least offset in the seasons around. */
function isSummerTime(name: string, now: bigint): boolean {
  const seasons = [-2, -1, 1, 2].map((quarters) => now + BigInt(quarters * 91 * SECONDS_PER_DAY) * 1_000_000n);
  const zone = zoneNamed(name);
  return offsetOf(now, zone) > Math.min(...seasons.map((instant) => offsetOf(instant, zone)));
}

export const SETTING_LISTINGS: Listings = {
  pg_settings: listing((): Setting[] => [...DEFINITIONS], {
    name: ([name]) => name,
    setting: (setting, { catalog }) => textOf(setting, catalog.settings[setting[0]]),
    unit: unitOf,
    category: ([name]) =>
      name in PRESET_PARAMETERS
        ? 'Preset Options'
        : name in SESSION_PARAMETERS
          ? 'Client Connection Defaults'
          : 'Bulti',
    short_desc: ([, { doc }]) => doc,
    context: ([name]) => (name in PRESET_PARAMETERS ? 'internal' : isServerSetting(name) ? 'postmaster' : 'user'),
    vartype: kindOf,
    source: ([name, { initial }], { catalog }) =>
      catalog.settings[name] === initial || name in PRESET_PARAMETERS
        ? 'default'
        : isServerSetting(name)
          ? 'command line'
          : 'session',
    enumvals: choicesOf,
    boot_val: (setting) => textOf(setting, setting[1].initial),
    pending_restart: false,
  }),
  pg_timezone_names: listing(() => [...new Set([...Intl.supportedValuesOf('timeZone'), 'UTC'])], {
    name: (name) => name,
    abbrev: (name, { now }) => (name === 'UTC' ? name : formatOffset(offsetOf(now, zoneNamed(name)))),
    utc_offset: (name, { now }) => asInterval(offsetOf(now, zoneNamed(name))),
    is_dst: (name, { now }) => isSummerTime(name, now),
  }),
  pg_timezone_abbrevs: listing(() => [...ABBREVIATIONS], {
    abbrev: ([name]) => name.toUpperCase(),
    utc_offset: ([, hours]) => asInterval(hours * 3600),
    is_dst: ([name]) => /dt$|^(bst|[cme]est)$/.test(name),
  }),
};
