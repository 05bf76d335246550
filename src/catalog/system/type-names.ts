// The types of `pg_type` by OID, to and from the names that SQL writes.
import { SqlError } from '../errors.js';
import type { Environment } from '../functions/definition.js';
import { type BuiltinType, builtinTypeByOid, builtinTypeNamed } from '../types/system/builtin-types.js';
import { MODIFIER_OFFSET } from '../types/names.js';
import { relationOfRowType, rowTypeOid } from './derived-oids.js';
import type { CatalogImage } from './image.js';
import { findRelation, isVisible, quotedName, relationByOid } from './lookups.js';
import { readQualifiedName } from './qualified-names.js';
import { CATALOG_SCHEMA, INFORMATION_SCHEMA } from './schemas.js';

/** By the catalog's name: the standard's, and then any others that the grammar takes. */
const SQL_NAMES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    bool: ['boolean'],
    int2: ['smallint'],
    int4: ['integer', 'int'],
    int8: ['bigint'],
    float4: ['real'],
    float8: ['double precision', 'float'],
    numeric: ['numeric', 'decimal', 'dec'],
    bpchar: ['character', 'char', 'nchar', 'national character'],
    varchar: ['character varying', 'char varying', 'national character varying'],
    bit: ['bit'],
    varbit: ['bit varying'],
    time: ['time without time zone'],
    timetz: ['time with time zone'],
    timestamp: ['timestamp without time zone'],
    timestamptz: ['timestamp with time zone'],
    interval: ['interval'],
    json: ['json'],
  }),
);

const CATALOG_NAMES = new Map([...SQL_NAMES].flatMap(([name, written]) => written.map((each) => [each, name])));

const MAX_REAL_BITS = 24;
const NO_PRECISION = 0xffff;
/** The bit of each field in an interval's modifier, from the largest unit. */
const INTERVAL_FIELDS = Object.entries({ year: 2, month: 1, day: 3, hour: 10, minute: 11, second: 12 });

const schemaOf = ({ typtype, typelem }: BuiltinType): string =>
  [typtype, builtinTypeByOid(typelem)?.typtype].includes('d') ? INFORMATION_SCHEMA : CATALOG_SCHEMA;

/** Undefined for an OID that is no type's. */
export function isTypeVisible(image: CatalogImage, oid: number): boolean | undefined {
  const builtin = builtinTypeByOid(oid);
  if (builtin) return image.lookupPath.includes(schemaOf(builtin));
  const relation = relationByOid(image, relationOfRowType(oid) ?? 0);
  return relation && isVisible(image, relation);
}

function intervalSuffix(modifier: number): string {
  const fields = INTERVAL_FIELDS.filter(([, bit]) => (modifier >> 16) & (1 << bit)).map(([field]) => field);
  const ends = fields.length === INTERVAL_FIELDS.length ? [] : [...new Set([fields[0], fields.at(-1)])];
  const precision = modifier & NO_PRECISION;
  return `${ends.length > 0 ? ` ${ends.join(' to ')}` : ''}${precision === NO_PRECISION ? '' : `(${precision})`}`;
}

function withModifier(name: string, { typname }: BuiltinType, modifier: number): string {
  const size = modifier - MODIFIER_OFFSET;
  if (typname === 'numeric') return size < 0 ? name : `${name}(${size >> 16},${((size & 0x7ff) ^ 0x400) - 0x400})`;
  if (typname === 'bpchar' || typname === 'varchar') return size > 0 ? `${name}(${size})` : name;
  if (typname === 'interval') return name + intervalSuffix(modifier);
  if (/^(bool|int[248]|float[48])$/.test(typname)) return name;
  return name.replace(/ with|$/, `(${modifier})$&`);
}

/** As `format_type`. Undefined for an OID that is no type's. */
export function formatType(image: CatalogImage | undefined, oid: number, modifier?: number): string | undefined {
  const type = builtinTypeByOid(oid);
  if (!type) {
    const relation = image && relationByOid(image, relationOfRowType(oid) ?? 0);
    return relation && quotedName(relation, !isVisible(image, relation));
  }
  if (type.typname.startsWith('_')) return `${formatType(image, type.typelem, modifier)}[]`;
  const schema = schemaOf(type);
  const isHidden = schema !== CATALOG_SCHEMA && !image?.lookupPath.includes(schema);
  // With no length, `character` and `bit` would mean a length of 1.
  const keepsName = modifier !== undefined && modifier < 0 && (type.typname === 'bpchar' || type.typname === 'bit');
  const name = (!keepsName && SQL_NAMES.get(type.typname)?.[0]) || quotedName({ schema, name: type.typname }, isHidden);
  return modifier === undefined || modifier < 0 ? name : withModifier(name, type, modifier);
}

function elementNamed(
  text: string,
  { catalog, database }: Environment,
): Pick<BuiltinType, 'oid' | 'typarray'> | undefined {
  const bits = /^float\s*\(\s*(\d+)\s*\)$/i.exec(text)?.[1];
  if (bits) return builtinTypeNamed(Number(bits) <= MAX_REAL_BITS ? 'float4' : 'float8');
  const bare = text.replace(/\([-\d\s,]+\)(?![^"]*"$)/, ' ').trim();
  const words = bare.toLowerCase().split(/\s+/);
  const standard = words[0] === 'interval' ? words[0] : CATALOG_NAMES.get(words.join(' '));
  if (standard) return builtinTypeNamed(standard);
  if (!/^(?:(?:"(?:[^"]|"")+"|[\p{L}_][\p{L}\d_$]*)\s*(?:\.\s*(?=.)|$))+$/u.test(bare)) {
    throw new SqlError('42601', `invalid type name "${text}"`);
  }
  const written = readQualifiedName(bare, database);
  const builtin = builtinTypeNamed(written.name);
  const path = written.schema === undefined ? (catalog?.lookupPath ?? [CATALOG_SCHEMA]) : [written.schema];
  if (builtin && path.includes(schemaOf(builtin))) return builtin;
  const relation = catalog && findRelation(catalog, written);
  return relation && { oid: rowTypeOid(relation.oid), typarray: 0 };
}

/** The OID of a type as SQL writes it. Modifiers are ignored. */
export function findType(text: string, environment: Environment): number | undefined {
  const element = text.trim().replace(/(?:\[\d*\])+$|\sarray(?:\[\d+\])?$/i, '');
  const type = elementNamed(element.trim(), environment);
  return (element === text.trim() ? type?.oid : type?.typarray) || undefined;
}
