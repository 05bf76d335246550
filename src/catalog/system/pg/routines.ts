// The functions of the registry.
import { OWNER_OID } from '../../access/roles.js';
import { listing, type Listings } from '../listing.js';
import { namespaceOf } from '../objects.js';
import { type Procedure, procedures } from '../procedures.js';
import { INTERNAL_LANGUAGE_OID } from './database.js';

const GUESSED_SET_ROWS = 1000;

export interface Parameter {
  readonly name: string;
  readonly type: number;
  /** In, variadic or out. */
  readonly mode: 'i' | 'v' | 'o';
}

export const parametersOf = ({ argTypes, variadicType, outputs = [] }: Procedure): Parameter[] => [
  ...argTypes.map((type, i): Parameter => ({
    ...{ name: '', type },
    mode: variadicType !== 0 && i === argTypes.length - 1 ? 'v' : 'i',
  })),
  ...outputs.map(({ name, type }): Parameter => ({ name, type, mode: 'o' })),
];

/** As in PostgreSQL, these are NULL where every parameter is a plain input. */
const unlessPlain = (procedure: Procedure): Parameter[] | undefined =>
  procedure.outputs || procedure.variadicType !== 0 ? parametersOf(procedure) : undefined;

export const ROUTINE_LISTINGS: Listings = {
  pg_proc: listing(procedures, {
    ...{ proowner: OWNER_OID, prolang: INTERNAL_LANGUAGE_OID, procost: 1, proparallel: 's' },
    oid: ({ oid }) => oid,
    proname: ({ name }) => name,
    pronamespace: namespaceOf,
    prorows: ({ returnsSet }) => (returnsSet ? GUESSED_SET_ROWS : 0),
    provariadic: ({ variadicType }) => variadicType,
    prokind: ({ kind }) => kind,
    proisstrict: ({ isStrict }) => isStrict,
    proretset: ({ returnsSet }) => returnsSet,
    // The registry does not tell immutable functions from stable ones, and the weaker claim holds for both.
    provolatile: ({ isVolatile }) => (isVolatile ? 'v' : 's'),
    pronargs: ({ argTypes }) => argTypes.length,
    prorettype: ({ returnType }) => returnType,
    proargtypes: ({ argTypes }) => argTypes.map(BigInt),
    proallargtypes: (procedure) => unlessPlain(procedure)?.map(({ type }) => BigInt(type)),
    proargmodes: (procedure) => unlessPlain(procedure)?.map(({ mode }) => mode),
    proargnames: (procedure) => procedure.outputs && parametersOf(procedure).map(({ name }) => name),
    prosrc: ({ name }) => name,
  }),
  pg_aggregate: listing(() => procedures().filter(({ kind }) => kind === 'a'), {
    ...{ aggkind: 'n', aggfinalmodify: 'r', aggmfinalmodify: 'r' },
    aggfnoid: ({ oid }) => oid,
    aggtranstype: ({ returnType }) => returnType,
  }),
};
