import { isDeepStrictEqual } from 'node:util';
import { checkRolesOf } from '../access/changes.js';
import { SqlError } from '../errors.js';
import { conflict, described, withEntry } from '../changes/patching.js';
import type { CatalogState, View } from '../state.js';
import {
  functionsCalledBy,
  functionsIn,
  type PlacedFunction,
  signatureOf,
  type UserFunction,
  viewsCalling,
} from './definition.js';

/** With no `before` the function is new, and with no `after` it is dropped. */
export interface FunctionChange {
  readonly kind: 'changeFunction';
  readonly inSchema: string;
  readonly before?: UserFunction;
  readonly after?: UserFunction;
}

const unplaced = ({ schema, ...fn }: PlacedFunction): UserFunction => fn;

export const putFunction = (after: PlacedFunction, before?: PlacedFunction): FunctionChange => ({
  kind: 'changeFunction',
  inSchema: after.schema,
  before: before && unplaced(before),
  after: unplaced(after),
});

export const dropFunction = (fn: PlacedFunction): FunctionChange => ({
  kind: 'changeFunction',
  inSchema: fn.schema,
  before: unplaced(fn),
});

export const functionExists = ({ name }: { readonly name: string }): SqlError =>
  new SqlError('42723', `function "${name}" already exists with same argument types`);

export function applyFunctionChange(state: CatalogState, { inSchema, before, after }: FunctionChange): CatalogState {
  const schema = state.schemas.get(inSchema);
  if (!schema) throw conflict(`schema ${inSchema} was dropped or renamed`);
  const { functions = [] } = schema;
  if (before && !functions.some((fn) => isDeepStrictEqual(fn, before)))
    throw conflict(`function ${signatureOf(before)} was replaced or dropped`);
  const others = functions.filter(({ oid }) => oid !== before?.oid);
  if (after) {
    checkRolesOf(state, after);
    if (others.some((fn) => fn.name === after.name && signatureOf(fn) === signatureOf(after)))
      throw functionExists(after);
  } else if (before) {
    const [caller] = viewsCalling(state, [before]);
    if (caller) throw conflict(`${described(caller)} was created on function ${signatureOf(before)}`);
  }
  return {
    ...state,
    schemas: withEntry(state.schemas, inSchema, { ...schema, functions: after ? [...others, after] : others }),
  };
}

export function checkCalledFunctions(state: CatalogState, view: View): void {
  const isGone = ({ oid }: { readonly oid: number }): boolean => !functionsIn(state).some((fn) => fn.oid === oid);
  if (functionsCalledBy(view).some(isGone)) throw conflict(`a function that ${described(view)} calls was dropped`);
}
