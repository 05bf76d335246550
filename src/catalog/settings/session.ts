import type { Role } from '../access/roles.js';
import { SqlError } from '../errors.js';
import { MESSAGE_LEVELS, REPORTED_PARAMETERS } from './postgres-parameters.js';
import { canonicalName, formatSetting, type SettingValues, withTexts } from './values.js';

export interface SettingsMark {
  readonly values: SettingValues;
  /** The values without those that end with the transaction. */
  readonly lasting: SettingValues;
}

/** Reads `-c name=value --name=value`, where a backslash escapes a space. */
function parseOptions(options: string): [string, string][] {
  const words = (options.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const pairs: [string, string][] = [];
  for (let i = 0; i < words.length; i++) {
    const argument = words[i] === '-c' ? `-c${words[++i] ?? ''}` : words[i];
    const match = /^-[c-]([^=]+)=(.*)$/s.exec(argument);
    if (!match) throw new SqlError('42601', `invalid command-line argument for server process: ${argument}`);
    pairs.push([match[1].replaceAll('-', '_'), match[2]]);
  }
  return pairs;
}

/** One session's settings. As in PostgreSQL, a SET is undone if its transaction is. */
export class SessionSettings {
  /** What RESET goes back to. */
  readonly defaults: SettingValues;

  private now: SettingsMark;
  private atBegin: SettingValues;
  private reported?: SettingValues;

  constructor(server: SettingValues, login: Role, { options = '', ...startup }: Readonly<Record<string, string>>) {
    const texts = [...Object.entries(login.settings), ...parseOptions(options), ...Object.entries(startup)];
    const identity = { session_authorization: login.name, is_superuser: login.isSuperuser ? 'on' : 'off' };
    this.atBegin = this.defaults = { ...withTexts(server, texts, 'session'), ...identity };
    this.now = { values: this.defaults, lasting: this.defaults };
  }

  /** Never changed in place, so a statement may keep it. */
  get values(): SettingValues {
    return this.now.values;
  }

  /** The text that SHOW gives, or undefined when there is no such setting. */
  show(written: string): string | undefined {
    const name = canonicalName(written);
    return name && formatSetting(name, this.values);
  }

  /** Takes canonical names and parsed values. */
  set(changed: Partial<SettingValues>, local: boolean): void {
    const { values, lasting } = this.now;
    this.now = { values: { ...values, ...changed }, lasting: local ? lasting : { ...lasting, ...changed } };
  }

  /** As in PostgreSQL, the role stays. */
  resetAll(): void {
    const { transaction_isolation, transaction_read_only, role } = this.values;
    this.now = {
      values: { ...this.defaults, transaction_isolation, transaction_read_only, role },
      lasting: { ...this.defaults, role: this.now.lasting.role },
    };
  }

  begin(): void {
    const values = (this.atBegin = this.values);
    const { default_transaction_isolation: isolation, default_transaction_read_only: readOnly } = values;
    if (isolation === values.transaction_isolation && readOnly === values.transaction_read_only) return;
    this.set({ transaction_isolation: isolation, transaction_read_only: readOnly }, true);
  }

  end(committed: boolean): void {
    const values = committed ? this.now.lasting : this.atBegin;
    this.now = { values, lasting: values };
  }

  mark(): SettingsMark {
    return this.now;
  }

  restore(mark: SettingsMark): void {
    this.now = mark;
  }

  shows(severity: 'NOTICE' | 'WARNING'): boolean {
    return MESSAGE_LEVELS.indexOf(severity.toLowerCase()) >= MESSAGE_LEVELS.indexOf(this.values.client_min_messages);
  }

  takeChanged(): [name: string, value: string][] {
    const { values, reported } = this;
    if (values === reported) return [];
    this.reported = values;
    return REPORTED_PARAMETERS.filter((name) => values[name] !== reported?.[name]).map((name) => [
      name,
      formatSetting(name, values) as string,
    ]);
  }
}
