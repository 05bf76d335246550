// Values as Spark's CAST to a string writes them.
import { formatFloat, type FloatKind } from '../../types/numbers/float.js';
import { textFormatter } from '../../types/text.js';
import type { SqlType } from '../../types/type.js';
import type { Present, Value } from '../../types/value.js';
import type { Environment } from '../definition.js';

type Items = readonly Value[];

/** Java writes a fraction always, and an exponent outside 0.001 to 10,000,000. */
export function javaFloat(value: number, kind: FloatKind): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const shortest = Number(formatFloat(value, kind));
  const [digits, exponent] =
    Math.abs(shortest) >= 1e-3 && Math.abs(shortest) < 1e7 ? [String(shortest)] : shortest.toExponential().split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (exponent === undefined ? '' : `E${Number(exponent)}`);
}

export function sparkFormatter(type: SqlType, environment: Environment): (value: Present) => string {
  const inner = (part: SqlType) => {
    const format = sparkFormatter(part, environment);
    return (value: Value): string => (value === null ? 'null' : format(value));
  };
  const { kind } = type;
  if (kind === 'float4' || kind === 'float8') return (value) => javaFloat(value as number, kind);
  if (kind === 'boolean') return String;
  if (kind === 'bytea')
    return (bytes) =>
      Buffer.from(bytes as Uint8Array)
        .toString()
        .replaceAll('\0', '\ufffd');
  if (type.kind === 'array') {
    const element = inner(type.element);
    return (items) => `[${(items as Items).map(element).join(', ')}]`;
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => inner(field.type));
    return (items) => `{${(items as Items).map((item, i) => fields[i](item)).join(', ')}}`;
  }
  if (type.kind === 'map') {
    const [key, value] = [type.key, type.value].map(inner);
    return (entries) =>
      `{${(entries as readonly Items[]).map((entry) => `${key(entry[0])} -> ${value(entry[1])}`).join(', ')}}`;
  }
  const format = textFormatter(type, environment);
  return kind === 'timestamptz' ? (value) => format(value).replace(/(?<=:\d\d(?:\.\d+)?)[-+][\d:]+/, '') : format;
}
