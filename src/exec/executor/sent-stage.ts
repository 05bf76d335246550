// A stage as it travels. It carries only the settings that differ from the defaults, which are few of many.
import { DEFAULT_SETTINGS, type SettingName, type Settings } from '../../catalog/settings/settings.js';
import type { StageSpec } from './task-spec.js';

export interface SentStage extends Omit<StageSpec, 'settings'> {
  readonly settings: { readonly id: number; readonly changed: Partial<Settings> };
}

const sent = new WeakMap<Settings, SentStage['settings']>();
let lastId = 0;

export function settingsToSend(settings: Settings): SentStage['settings'] {
  let known = sent.get(settings);
  if (!known) {
    const names = Object.keys(DEFAULT_SETTINGS) as SettingName[];
    const changed = names.filter((name) => settings[name] !== DEFAULT_SETTINGS[name]);
    known = { id: ++lastId, changed: Object.fromEntries(changed.map((name) => [name, settings[name]])) };
    sent.set(settings, known);
  }
  return known;
}

let received = { id: 0, settings: DEFAULT_SETTINGS };

export function receiveStage({ plan, environment, seed, settings: { id, changed } }: SentStage): StageSpec {
  if (received.id !== id) received = { id, settings: { ...DEFAULT_SETTINGS, ...changed } };
  return { plan, environment, seed, settings: received.settings };
}
