// The functions as `pg_proc` lists them.
import type { Argument, Parameter, ScalarFunction, Signature, TableFunction } from '../functions/definition.js';
import { PSEUDO_TYPE_OIDS, TYPE_FUNCTIONS } from '../types/system/builtin-types.js';
import { typeFromTag, typeOid } from '../types/names.js';
import type { SqlType } from '../types/type.js';
import { functionsIn, type PlacedFunction } from '../user-functions/definition.js';
import type { CatalogImage } from './image.js';
import { CATALOG_SCHEMA } from './schemas.js';

/** Types are given by OID. */
export interface Procedure {
  readonly oid: number;
  readonly name: string;
  readonly schema: string;
  readonly kind: 'f' | 'a' | 'w';
  readonly returnsSet: boolean;
  readonly argTypes: readonly number[];
  /** That of the last argument if it may repeat, or else 0. */
  readonly variadicType: number;
  readonly returnType: number;
  /** The columns of a function that gives rows of several. */
  readonly outputs?: readonly { readonly name: string; readonly type: number }[];
  readonly isStrict: boolean;
  readonly isVolatile: boolean;
  readonly doc: string;
  /** Absent for a built-in one. */
  readonly user?: PlacedFunction;
}

interface RegisteredFunctions {
  readonly scalars: readonly ScalarFunction[];
  readonly aggregates: readonly Signature[];
  readonly windows: readonly Signature[];
  readonly tables: readonly TableFunction[];
}

/** Above PostgreSQL's own functions. */
const FIRST_OID = 6500;

const { any, anyarray, anycompatible, anycompatiblearray, anyelement, internal, record } = PSEUDO_TYPE_OIDS;
const POLYMORPHIC: Partial<Record<Parameter, number>> = {
  any,
  same: anycompatible,
  sameArray: anycompatiblearray,
  array: anyarray,
  struct: record,
  map: anyelement,
  lambda: internal,
};

const parameterOid = (param: Parameter): number => POLYMORPHIC[param] ?? typeOid(typeFromTag(param) as SqlType);

/** Undefined where the result depends on more than the declared types of the arguments. */
function resultFor<Result>(params: readonly Parameter[], result: (args: Argument[]) => Result): Result | undefined {
  const types = params.map(typeFromTag);
  if (types.includes(undefined)) return undefined;
  try {
    return result(types.map((type) => ({ type: type as SqlType })));
  } catch {
    return undefined;
  }
}

function returnOid({ params, returns }: Signature): number {
  const type = typeof returns === 'function' ? resultFor(params, returns) : returns;
  return type ? typeOid(type) : anyelement;
}

function describe(fn: Omit<Signature, 'returns'>, kind: Procedure['kind'], traits: Partial<Procedure>) {
  const [name, schema = CATALOG_SCHEMA] = fn.name.split('.').reverse();
  const argTypes = fn.params.map(parameterOid);
  const variadicType = fn.variadic ? argTypes[argTypes.length - 1] : 0;
  const defaults = { returnsSet: false, returnType: anyelement, isStrict: false, isVolatile: false };
  return { name, schema, kind, argTypes, variadicType, doc: fn.doc, ...defaults, ...traits };
}

function describeTable(fn: TableFunction) {
  const columns = resultFor(fn.params, fn.columns)?.map(({ name, type }) => ({ name, type: typeOid(type) }));
  const result =
    columns && (columns.length > 1 ? { returnType: record, outputs: columns } : { returnType: columns[0].type });
  return describe(fn, 'f', { returnsSet: true, isStrict: !fn.takesNulls, ...result });
}

function listProcedures({ scalars, aggregates, windows, tables }: RegisteredFunctions): Procedure[] {
  const ofTypes = TYPE_FUNCTIONS.map((fn) => ({
    ...fn,
    schema: CATALOG_SCHEMA,
    kind: 'f' as const,
    returnsSet: false,
    variadicType: 0,
    isStrict: true,
    isVolatile: false,
    doc: 'I/O',
  }));
  const callable = [
    ...scalars.map((fn) =>
      describe(fn, 'f', { returnType: returnOid(fn), isStrict: fn.nulls !== 'custom', isVolatile: !!fn.volatile }),
    ),
    ...aggregates.map((fn) => describe(fn, 'a', { returnType: returnOid(fn) })),
    ...windows.map((fn) => describe(fn, 'w', { returnType: returnOid(fn) })),
    ...tables.map(describeTable),
  ];
  return [...ofTypes, ...callable.map((procedure, i) => ({ oid: FIRST_OID + i, ...procedure }))];
}

function indexed(listed: readonly Procedure[]) {
  const all = listed.filter(({ name }) => /^\w+$/.test(name));
  const symbolic = listed.filter(({ name }) => /^[-+*/<>=~!@#%^&|?]+$/.test(name));
  const byName = new Map<string, Procedure[]>();
  for (const procedure of all) byName.set(procedure.name, [...(byName.get(procedure.name) ?? []), procedure]);
  return { all, symbolic, byName, byOid: new Map(all.map((procedure) => [procedure.oid, procedure])) };
}

let registered: RegisteredFunctions = { scalars: [], aggregates: [], windows: [], tables: [] };
let index: ReturnType<typeof indexed> | undefined;

/** The registry calls this. It cannot be imported here, since its functions look up procedures. */
export function registerProcedures(functions: RegisteredFunctions): void {
  registered = functions;
  index = undefined;
}

const known = () => (index ??= indexed(listProcedures(registered)));

function describeUsers(user: PlacedFunction): Procedure {
  const { oid, name, schema, gives, isStrict, volatility, comment: doc = '' } = user;
  const columns = user.columns.map((column) => ({ name: column.name, type: typeOid(column.type) }));
  return {
    oid,
    name,
    schema,
    kind: 'f',
    isStrict,
    doc,
    user,
    variadicType: 0,
    returnsSet: gives !== 'value',
    isVolatile: volatility === 'volatile',
    argTypes: user.parameters.map(({ type }) => typeOid(type)),
    returnType: columns.length > 1 ? record : columns[0].type,
    ...(gives === 'table' && { outputs: columns }),
  };
}

/** An environment, or anything else that has a catalog. Without one there are only the built-in functions. */
type Seen = { readonly catalog?: CatalogImage };

const usersProcedures = ({ catalog }: Seen): Procedure[] =>
  catalog ? functionsIn(catalog.state).map(describeUsers) : [];

export const procedures = (from: Seen = {}): readonly Procedure[] => [...known().all, ...usersProcedures(from)];
export const operators = (): readonly Procedure[] => known().symbolic;
export const procedureByOid = (oid: number, from: Seen = {}): Procedure | undefined =>
  known().byOid.get(oid) ?? usersProcedures(from).find((each) => each.oid === oid);
export const proceduresNamed = (name: string, from: Seen = {}): readonly Procedure[] => [
  ...(known().byName.get(name) ?? []),
  ...usersProcedures(from).filter((each) => each.name === name),
];
