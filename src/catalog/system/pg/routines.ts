// The functions of the registry, and users' own.
import { OWNER_OID } from '../../access/roles.js';
import { shownBody } from '../../user-functions/text.js';
import { LANGUAGE_OIDS } from '../languages.js';
import { listing, type Listings } from '../listing.js';
import { namespaceOf } from '../objects.js';
import { type Procedure, procedures } from '../procedures.js';

const GUESSED_SET_ROWS = 1000;

export interface Parameter {
  readonly name: string;
  readonly type: number;
  /** In, variadic, out, or a column of RETURNS TABLE. */
  readonly mode: 'i' | 'v' | 'o' | 't';
}

export const parametersOf = ({ argTypes, variadicType, outputs = [], user }: Procedure): Parameter[] => [
  ...argTypes.map((type, i): Parameter => ({
    name: user?.parameters[i].name ?? '',
    type,
    mode: variadicType !== 0 && i === argTypes.length - 1 ? 'v' : 'i',
  })),
  ...outputs.map(({ name, type }): Parameter => ({ name, type, mode: user ? 't' : 'o' })),
];

/** As in PostgreSQL, these are NULL where every parameter is a plain input. */
const unlessPlain = (procedure: Procedure): Parameter[] | undefined =>
  procedure.outputs || procedure.variadicType !== 0 ? parametersOf(procedure) : undefined;

const namesOf = (parameters: readonly Parameter[]): string[] | undefined =>
  parameters.some(({ name }) => name) ? parameters.map(({ name }) => name) : undefined;

export const ROUTINE_LISTINGS: Listings = {
  pg_proc: listing(procedures, {
    procost: 1,
    proparallel: 's',
    proowner: ({ user }) => user?.owner ?? OWNER_OID,
    prolang: ({ user }) => LANGUAGE_OIDS[user?.language ?? 'internal'],
    oid: ({ oid }) => oid,
    proname: ({ name }) => name,
    pronamespace: namespaceOf,
    prorows: ({ returnsSet }) => (returnsSet ? GUESSED_SET_ROWS : 0),
    provariadic: ({ variadicType }) => variadicType,
    prokind: ({ kind }) => kind,
    proisstrict: ({ isStrict }) => isStrict,
    proretset: ({ returnsSet }) => returnsSet,
    // The registry does not tell immutable functions from stable ones, and the weaker claim holds for both.
    provolatile: ({ isVolatile, user }) => user?.volatility[0] ?? (isVolatile ? 'v' : 's'),
    pronargs: ({ argTypes }) => argTypes.length,
    pronargdefaults: ({ user }) => user?.parameters.filter(({ defaultSql }) => defaultSql).length,
    prorettype: ({ returnType }) => returnType,
    proargtypes: ({ argTypes }) => argTypes.map(BigInt),
    proallargtypes: (procedure) => unlessPlain(procedure)?.map(({ type }) => BigInt(type)),
    proargmodes: (procedure) => unlessPlain(procedure)?.map(({ mode }) => mode),
    proargnames: (procedure) => namesOf(parametersOf(procedure)),
    prosrc: ({ name, user }) => (user ? shownBody(user) : name),
  }),
  pg_aggregate: listing(() => procedures().filter(({ kind }) => kind === 'a'), {
    aggkind: 'n',
    aggfinalmodify: 'r',
    aggmfinalmodify: 'r',
    aggfnoid: ({ oid }) => oid,
    aggtranstype: ({ returnType }) => returnType,
  }),
};
