// A function that CREATE FUNCTION made. It is stored as JSON with its schema: a change here is a change of format.
import type { Securable } from '../access/privileges.js';
import type { CatalogState, Schema, View } from '../state.js';
import { bareTypeName } from '../types/names.js';
import { isNested, leafType, type SqlType, travelsAsJson } from '../types/type.js';

export type Volatility = 'immutable' | 'stable' | 'volatile';

export interface FunctionParameter {
  readonly name?: string;
  readonly type: SqlType;
  /** Stored text, as dialect.ts has it. */
  readonly defaultSql?: string;
}

export interface ResultField {
  readonly name: string;
  readonly type: SqlType;
}

export interface FunctionDefinition {
  readonly name: string;
  readonly parameters: readonly FunctionParameter[];
  /** A `value` and a `set` have one column, under the function's name. */
  readonly gives: 'value' | 'set' | 'table';
  readonly columns: readonly ResultField[];
  readonly language: 'sql' | 'javascript';
  /** A query, as stored text, or the body of a JavaScript function. */
  readonly body: string;
  readonly isStrict: boolean;
  readonly volatility: Volatility;
  readonly comment?: string;
}

export interface UserFunction extends FunctionDefinition, Securable {
  readonly oid: number;
}

export type PlacedFunction = UserFunction & { readonly schema: string };

/** What a name in a view's text called when the view was made. */
export interface CalledFunction {
  readonly written: string;
  readonly oid: number;
  readonly schema: string;
}

export const functionsOf = ({ name, functions = [] }: Schema): PlacedFunction[] =>
  functions.map((fn) => ({ ...fn, schema: name }));

export const functionsIn = ({ schemas }: CatalogState): PlacedFunction[] => [...schemas.values()].flatMap(functionsOf);

export function functionsNamed(
  { schemas }: CatalogState,
  schema: string,
  isWanted: (name: string) => boolean,
): PlacedFunction[] {
  return (schemas.get(schema)?.functions ?? []).filter(({ name }) => isWanted(name)).map((fn) => ({ ...fn, schema }));
}

/** Lengths, digits and dimensions do not tell overloads apart. */
const typeKey = (type: SqlType): string =>
  isNested(type) && !travelsAsJson(type) && !type.alias ? `${bareTypeName(leafType(type))}[]` : bareTypeName(type);

export const typesText = (parameters: readonly { readonly type: SqlType }[]): string =>
  parameters.map(({ type }) => typeKey(type)).join(', ');

/** As in `f(integer, text)`. No two functions of a schema share it. */
export const signatureOf = ({ name, parameters }: Pick<FunctionDefinition, 'name' | 'parameters'>): string =>
  `${name}(${typesText(parameters)})`;

export const functionsCalledBy = ({ bindings }: View): readonly CalledFunction[] =>
  (bindings as { functions?: CalledFunction[] }).functions ?? [];

export const viewsCalling = ({ relations }: CatalogState, functions: readonly UserFunction[]): View[] =>
  [...relations.values()].filter(
    (view): view is View =>
      view.kind === 'view' && functionsCalledBy(view).some((called) => functions.some(({ oid }) => oid === called.oid)),
  );
