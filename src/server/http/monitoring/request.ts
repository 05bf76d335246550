// Reads what a monitoring request asks for, and who asks.
import type { FastifyRequest } from 'fastify';
import type { Rights } from '../../../catalog/access/privileges.js';
import { SqlError } from '../../../catalog/errors.js';
import type { Database } from '../../session/database.js';
import { HttpError } from '../errors.js';

export const described = (summary: string, body?: object) => ({ schema: { summary, ...(body && { body }) } });

export function found<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new HttpError(404, '42704', `there is no ${what}`);
  return value;
}

export function requireSeesAll(rights: Rights, what: string): void {
  if (rights.actsAs('pg_read_all_stats')) return;
  throw new SqlError('42501', `only superusers and members of pg_read_all_stats may read ${what}`);
}

export const badParameter = (name: string, expected: string, text: string): SqlError =>
  new SqlError('22023', `the parameter "${name}" must be ${expected}, not "${text}"`);

export class Inquiry {
  constructor(
    private readonly request: FastifyRequest,
    readonly database: Database,
  ) {}

  get rights(): Rights {
    return this.database.accounts.rightsOf(this.request.user);
  }

  /** A part of the path. */
  part(name: string): string {
    return (this.request.params as Record<string, string>)[name];
  }

  /** What a number in the path names. `find` gives nothing for what the user may not see. */
  lookUp<T>(name: string, find: (id: number, rights: Rights) => T | undefined): T {
    const id = this.part(name);
    return found(/^\d{1,15}$/.test(id) ? find(Number(id), this.rights) : undefined, `${name} "${id}"`);
  }

  text(name: string): string | undefined {
    const [first, ...others] = this.texts(name);
    if (others.length > 0) throw new SqlError('22023', `the parameter "${name}" is given twice`);
    return first;
  }

  integer(name: string, min = 0): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^-?\d{1,15}$/.test(text) && Number(text) >= min) return Number(text);
    throw badParameter(name, `a whole number from ${min} up`, text);
  }

  flag(name: string, byDefault: boolean): boolean {
    return (this.choice(name, ['true', 'false']) ?? String(byDefault)) === 'true';
  }

  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    return this.text(name) === undefined ? undefined : this.choices(name, choices)[0];
  }

  /** For a filter that may be repeated. With none given, everything passes. */
  filter<const Choice extends string>(name: string, choices: readonly Choice[]): (value: Choice) => boolean {
    const wanted = this.choices(name, choices);
    return (value) => wanted.length === 0 || wanted.includes(value);
  }

  private choices<Choice extends string>(name: string, choices: readonly Choice[]): Choice[] {
    return this.texts(name).map((text) => {
      const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
      if (choice === undefined) throw badParameter(name, `one of ${choices.join(', ')}`, text);
      return choice;
    });
  }

  /** An empty one counts as absent, as a form sends it. */
  private texts(name: string): string[] {
    return [(this.request.query as Record<string, string | string[] | undefined>)[name] ?? []].flat().filter(Boolean);
  }
}
