// JavaScript's values to and from the server's.

export type Value =
  null | boolean | number | bigint | string | Date | Uint8Array | readonly Value[] | { readonly [key: string]: Value };

export type Row = Record<string, Value>;

export interface Field {
  readonly name: string;
  /** As PostgreSQL names it. */
  readonly type: string;
}

const isBytes = (value: unknown): value is Uint8Array => value instanceof Uint8Array;

/** What JSON cannot say is put as the text that the server reads. */
function forJson(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const given = this[key];
  const isUnsayable =
    typeof given === 'bigint' || isBytes(given) || (typeof given === 'number' && !Number.isFinite(given));
  return isUnsayable ? textOf(given) : value;
}

export const jsonOf = (value: unknown): string => JSON.stringify(value, forJson);

const holdsObject = (value: Value): boolean =>
  Array.isArray(value)
    ? value.some(holdsObject)
    : value instanceof Object && !isBytes(value) && !(value instanceof Date);

function elementText(value: Value | undefined): string {
  if (value === null || value === undefined) return 'NULL';
  return Array.isArray(value) ? textOf(value) : `"${textOf(value).replace(/["\\]/g, '\\$&')}"`;
}

/** PostgreSQL's text form. Objects, and arrays that hold one, are JSON. */
export function textOf(value: NonNullable<Value>): string {
  if (isBytes(value)) return `\\x${Buffer.from(value).toString('hex')}`;
  if (value instanceof Date) return value.toISOString();
  if (holdsObject(value)) return jsonOf(value);
  if (Array.isArray(value)) return `{${value.map(elementText).join(',')}}`;
  return Object.is(value, -0) ? '-0' : String(value);
}

const NUMBER_TYPES = ['integer', 'bigint', 'double precision'];

function typeOfOne(value: NonNullable<Value>): string {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'bigint' : 'numeric(38,0)';
  if (typeof value === 'number')
    return NUMBER_TYPES[Object.is(value | 0, value) ? 0 : Number.isSafeInteger(value) && value !== 0 ? 1 : 2];
  if (isBytes(value)) return 'bytea';
  if (value instanceof Date) return 'timestamptz';
  return holdsObject(value) ? 'jsonb' : `${typeOf(value as Value[], 'an array')}[]`;
}

/** The type that holds all of the values. `what` names them in an error. */
export function typeOf(values: readonly (Value | undefined)[], what: string): string {
  const present = values.filter((value) => value !== null && value !== undefined);
  if (present.length > 0 && present.every((value) => Array.isArray(value) && !holdsObject(value))) {
    return `${typeOf(present.flat(), what)}[]`;
  }
  const types = [...new Set(present.map(typeOfOne))];
  if (types.length <= 1) return types[0] ?? 'text';
  const hasFraction = types.includes('double precision');
  const areNumbers = present.every((value) => typeof value === 'number' || (typeof value === 'bigint' && !hasFraction));
  if (!areNumbers) throw new TypeError(`${what} mixes ${types.join(' and ')}`);
  return hasFraction ? 'double precision' : types.includes('numeric(38,0)') ? 'numeric(38,0)' : 'bigint';
}

const FROM_TEXT: Readonly<Record<string, ((text: string) => Value) | undefined>> = {
  bigint: BigInt,
  real: Number,
  'double precision': Number,
  bytea: (text) => new Uint8Array(Buffer.from(text.slice(2), 'hex')),
};

/** Restores what REST had to send as a string. */
export function decoderOf(type: string): (value: Value) => Value {
  const fromText = FROM_TEXT[type.replace(/(\[\])+$/, '')];
  if (!fromText) return (value) => value;
  const decode = (value: Value): Value =>
    Array.isArray(value) ? value.map(decode) : typeof value === 'string' ? fromText(value) : value;
  return decode;
}
