// The fields of bodies and query strings. Each is defined once, for both its JSON Schema and its check.
import { SqlError } from '../../catalog/errors.js';
import { decodeUtf8 } from '../../catalog/types/characters.js';

export type Schema = Readonly<Record<string, unknown>>;

export interface Field<Value> {
  readonly schema: Schema;
  readonly isRequired?: true;
  /** `place` names the field in an error. */
  read(value: unknown, place: string): Value;
}

type Fields = Readonly<Record<string, Field<unknown>>>;

type ValuesOf<Some extends Fields> = {
  readonly [Name in keyof Some]:
    ReturnType<Some[Name]['read']> | (Some[Name] extends { isRequired: true } ? never : undefined);
};

export const invalid = (message: string): SqlError => new SqlError('22023', message);

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** JSON's escapes can spell what no text value may hold. */
export function checkedText(text: string, place: string): string {
  if (!/\0|\p{Surrogate}/u.test(text)) return text;
  throw new SqlError('22021', `${place} holds a zero character or half of a surrogate pair`);
}

export const required = <Value>(field: Field<Value>) => ({ ...field, isRequired: true as const });

export const text = (description: string): Field<string> => ({
  schema: { type: 'string', description },
  read(value, place) {
    if (typeof value !== 'string') throw invalid(`${place} must be a string`);
    return checkedText(value, place);
  },
});

export const count = (description: string, maximum = Number.MAX_SAFE_INTEGER): Field<number> => ({
  schema: { type: 'integer', minimum: 0, maximum, description },
  read(value, place) {
    const isWhole = (typeof value === 'string' || typeof value === 'number') && /^\d+$/.test(String(value));
    if (isWhole && Number(value) <= maximum) return Number(value);
    throw invalid(`${place} must be a whole number from 0 to ${maximum}`);
  },
});

export const choice = <const Choice extends string>(
  description: string,
  choices: readonly Choice[],
): Field<Choice> => ({
  schema: { type: 'string', enum: choices, description },
  read(value, place) {
    if (choices.includes(value as Choice)) return value as Choice;
    throw invalid(`${place} must be one of ${choices.join(', ')}`);
  },
});

/** For a query string. */
export const flag = (description: string): Field<boolean> => ({
  schema: { type: 'boolean', description },
  read: (value, place) => choice(description, ['true', 'false']).read(value, place) === 'true',
});

export const schemaOf = (fields: Fields): Schema => ({
  type: 'object',
  properties: Object.fromEntries(Object.entries(fields).map(([name, { schema }]) => [name, schema])),
  required: Object.keys(fields).filter((name) => fields[name].isRequired),
  additionalProperties: false,
});

function readFields<Some extends Fields>(fields: Some, given: Record<string, unknown>, whole: string): ValuesOf<Some> {
  const names = Object.keys(fields);
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw invalid(`${whole} has an unknown field "${stray}"; the fields are "${names.join('", "')}"`);
  }
  const values = names.map((name) => {
    const value = given[name] ?? undefined;
    if (value === undefined && fields[name].isRequired) throw invalid(`${whole} must have the field "${name}"`);
    return [name, value === undefined ? undefined : fields[name].read(value, `"${name}"`)];
  });
  return Object.fromEntries(values) as ValuesOf<Some>;
}

function parseJson(body: Buffer): unknown {
  const source = decodeUtf8(body).replace(/^\ufeff/, '');
  try {
    return JSON.parse(source);
  } catch (error) {
    throw invalid(`the body is not JSON: ${(error as Error).message}`);
  }
}

/** No body stands for an empty object. */
export function readBody<Some extends Fields>(fields: Some, body: unknown): ValuesOf<Some> {
  const given = Buffer.isBuffer(body) && body.length > 0 ? parseJson(body) : {};
  if (!isObject(given)) throw invalid('the body must be a JSON object');
  return readFields(fields, given, 'the body');
}

export function readQueryString<Some extends Fields>(fields: Some, query: unknown): ValuesOf<Some> {
  const given = query as Record<string, unknown>;
  const repeated = Object.keys(given).find((name) => Array.isArray(given[name]));
  if (repeated !== undefined) throw invalid(`the query string has "${repeated}" more than once`);
  return readFields(fields, given, 'the query string');
}
