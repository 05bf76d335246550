// The rows of `pg_type` that clients may look for, whether or not Bulti has values of the type.
import { CATALOG_SCHEMA, INFORMATION_SCHEMA, SYSTEM_SCHEMAS } from '../../system/schemas.js';
import { BUILTIN_TYPE_ROWS } from './builtin-type-rows.js';

/** Functions, types and the namespace are given by OID, with 0 for none. */
export interface BuiltinType {
  readonly oid: number;
  readonly typname: string;
  readonly typnamespace: number;
  readonly typlen: number;
  readonly typbyval: boolean;
  readonly typtype: string;
  readonly typcategory: string;
  readonly typispreferred: boolean;
  readonly typdelim: string;
  readonly typsubscript: number;
  readonly typelem: number;
  readonly typarray: number;
  readonly typinput: number;
  readonly typoutput: number;
  readonly typreceive: number;
  readonly typsend: number;
  readonly typmodin: number;
  readonly typmodout: number;
  readonly typanalyze: number;
  readonly typalign: string;
  readonly typstorage: string;
  readonly typbasetype: number;
  readonly typtypmod: number;
  readonly typcollation: number;
}

interface TypeFunction {
  readonly oid: number;
  readonly name: string;
  readonly argTypes: readonly number[];
  readonly returnType: number;
}

export const PSEUDO_TYPE_OIDS = {
  record: 2249,
  cstring: 2275,
  any: 2276,
  anyarray: 2277,
  internal: 2281,
  anyelement: 2283,
  anycompatible: 5077,
  anycompatiblearray: 5078,
} as const;

const { anyarray, cstring, internal, record } = PSEUDO_TYPE_OIDS;
const [BOOL, BYTEA, INT4, OID, CSTRING_ARRAY] = [16, 17, 23, 26, 1263];
const [DEFAULT_COLLATION, C_COLLATION] = [100, 950];
const [ARRAY_SUBSCRIPT, RAW_SUBSCRIPT, JSONB_SUBSCRIPT] = [6179, 6180, 6098];
const [ARRAY_ANALYZE, RANGE_ANALYZE, MULTIRANGE_ANALYZE, TS_ANALYZE] = [3816, 3916, 4242, 3688];
const [DOMAIN_IN, DOMAIN_RECEIVE] = [2597, 2598];
const ARRAY_IO = { typinput: 750, typoutput: 751, typreceive: 2400, typsend: 2401 };

const COLLATED = /^(text|varchar|bpchar|pg_(node_tree|ndistinct|dependencies|mcv_list|brin_\w+))$/;
/** Their input functions also take the OID of the type and a modifier. */
const MODIFIED_INPUT = /^(array|record|domain|(any|anycompatible)?(multi)?range)_$/;

const IRREGULAR: Partial<Record<string, Partial<BuiltinType>>> = {
  name: { typelem: 18, typsubscript: RAW_SUBSCRIPT, typcollation: C_COLLATION },
  int2vector: { typelem: 21, typsubscript: ARRAY_SUBSCRIPT },
  oidvector: { typelem: OID, typsubscript: ARRAY_SUBSCRIPT },
  point: { typelem: 701, typsubscript: RAW_SUBSCRIPT },
  line: { typelem: 701, typsubscript: RAW_SUBSCRIPT },
  lseg: { typelem: 600, typsubscript: RAW_SUBSCRIPT },
  box: { typelem: 600, typsubscript: RAW_SUBSCRIPT, typdelim: ';' },
  jsonb: { typsubscript: JSONB_SUBSCRIPT },
  tsvector: { typanalyze: TS_ANALYZE },
  macaddr8: { typbyval: false },
};

/** By name: the OID, and the base type's name and modifier. The OID of the array is the one before. */
export const DOMAINS: ReadonlyMap<string, readonly [oid: number, base: string, modifier: number]> = new Map([
  ['cardinal_number', [13221, 'int4', -1]],
  ['character_data', [13224, 'varchar', -1]],
  ['sql_identifier', [13226, 'name', -1]],
  ['time_stamp', [13232, 'timestamptz', 2]],
  ['yes_or_no', [13234, 'varchar', 7]],
]);

const functions = new Map<number, TypeFunction>();

function declare(oid: number, name: string, argTypes: readonly number[], returnType: number): void {
  if (oid !== 0 && !functions.has(oid)) functions.set(oid, { oid, name, argTypes, returnType });
}

function declareIo(prefix: string, type: number, oids: readonly number[]): void {
  const [input, output, receive = 0, send = 0, modifierIn = 0, modifierOut = 0] = oids;
  const more = modifierIn !== 0 || MODIFIED_INPUT.test(prefix) ? [OID, INT4] : [];
  declare(input, `${prefix}in`, [cstring, ...more], type);
  declare(output, `${prefix}out`, [type], cstring);
  declare(receive, `${prefix}recv`, [internal, ...more], type);
  declare(send, `${prefix}send`, [type], BYTEA);
  declare(modifierIn, `${prefix.replace('_', '')}typmodin`, [CSTRING_ARRAY], INT4);
  declare(modifierOut, `${prefix.replace('_', '')}typmodout`, [INT4], cstring);
}

function readRow(line: string): BuiltinType {
  const [oid, typname, typarray, length, letters, prefix, ...rest] = line.split(' ');
  const [typtype, typcategory, typalign, typstorage, star] = letters;
  const [typinput, typoutput, typreceive = 0, typsend = 0, typmodin = 0, typmodout = 0] = rest.map(Number);
  const typlen = Number(length);
  const polymorphic = typtype === 'r' ? 3831 : typtype === 'm' ? 4537 : undefined;
  declareIo(prefix, polymorphic ?? Number(oid), rest.map(Number));
  return {
    oid: Number(oid),
    typname,
    typnamespace: SYSTEM_SCHEMAS.get(CATALOG_SCHEMA) as number,
    typlen,
    typbyval: [1, 2, 4, 8].includes(typlen),
    typtype,
    typcategory,
    typispreferred: star === '*',
    typdelim: ',',
    typsubscript: 0,
    typelem: 0,
    typarray: Number(typarray),
    typinput,
    typoutput,
    typreceive,
    typsend,
    typmodin,
    typmodout,
    typalign,
    typstorage,
    typanalyze: typtype === 'r' ? RANGE_ANALYZE : typtype === 'm' ? MULTIRANGE_ANALYZE : 0,
    typbasetype: 0,
    typtypmod: -1,
    typcollation: COLLATED.test(typname) ? DEFAULT_COLLATION : 0,
    ...IRREGULAR[typname],
  };
}

function domainOver(base: BuiltinType, typname: string, oid: number, typtypmod: number): BuiltinType {
  return {
    ...base,
    oid,
    typname,
    typnamespace: SYSTEM_SCHEMAS.get(INFORMATION_SCHEMA) as number,
    typarray: oid - 1,
    typtype: 'd',
    typispreferred: false,
    typsubscript: 0,
    typelem: 0,
    typbasetype: base.oid,
    typtypmod,
    typinput: DOMAIN_IN,
    typreceive: DOMAIN_RECEIVE,
    typmodin: 0,
    typmodout: 0,
    typcollation: base.typcollation && C_COLLATION,
  };
}

function arrayOver(element: BuiltinType): BuiltinType {
  const isPseudo = element.oid === record;
  return {
    ...element,
    ...ARRAY_IO,
    oid: element.typarray,
    typname: `_${element.typname}`,
    typlen: -1,
    typbyval: false,
    typtype: isPseudo ? 'p' : 'b',
    typcategory: isPseudo ? 'P' : 'A',
    typispreferred: false,
    typsubscript: ARRAY_SUBSCRIPT,
    typelem: element.oid,
    typarray: 0,
    typanalyze: ARRAY_ANALYZE,
    typalign: element.typalign === 'd' ? 'd' : 'i',
    typstorage: 'x',
    typbasetype: 0,
    typtypmod: -1,
  };
}

function allTypes(): BuiltinType[] {
  const bases = BUILTIN_TYPE_ROWS.trim().split('\n').map(readRow);
  const named = (name: string) => bases.find(({ typname }) => typname === name) as BuiltinType;
  const domains = [...DOMAINS].map(([name, [oid, base, modifier]]) => domainOver(named(base), name, oid, modifier));
  const elements = [...bases, ...domains];
  return [...elements, ...elements.filter(({ typarray }) => typarray).map(arrayOver)].sort((a, b) => a.oid - b.oid);
}

export const BUILTIN_TYPES: readonly BuiltinType[] = allTypes();

declareIo('array_', anyarray, Object.values(ARRAY_IO));
declareIo('domain_', PSEUDO_TYPE_OIDS.any, [DOMAIN_IN, 0, DOMAIN_RECEIVE]);
declare(ARRAY_SUBSCRIPT, 'array_subscript_handler', [internal], internal);
declare(RAW_SUBSCRIPT, 'raw_array_subscript_handler', [internal], internal);
declare(JSONB_SUBSCRIPT, 'jsonb_subscript_handler', [internal], internal);
declare(ARRAY_ANALYZE, 'array_typanalyze', [internal], BOOL);
declare(RANGE_ANALYZE, 'range_typanalyze', [internal], BOOL);
declare(MULTIRANGE_ANALYZE, 'multirange_typanalyze', [internal], BOOL);
declare(TS_ANALYZE, 'ts_typanalyze', [internal], BOOL);

/** The functions that the types name. They are listed in `pg_proc`, and cannot be called. */
export const TYPE_FUNCTIONS: readonly TypeFunction[] = [...functions.values()];

const BY_OID = new Map(BUILTIN_TYPES.map((type) => [type.oid, type]));
const BY_NAME = new Map(BUILTIN_TYPES.map((type) => [type.typname, type]));

export const builtinTypeByOid = (oid: number): BuiltinType | undefined => BY_OID.get(oid);
export const builtinTypeNamed = (typname: string): BuiltinType | undefined => BY_NAME.get(typname);
