// Compiles a body in a V8 context of its own, so that what it does to globals and prototypes leaves the engine's alone.
import { createContext, runInContext, Script } from 'node:vm';
import type { FunctionDefinition } from '../definition.js';

export interface Realm {
  readonly Array: ArrayConstructor;
  readonly Date: DateConstructor;
  readonly Function: FunctionConstructor;
  readonly Generator: FunctionConstructor;
  readonly JSON: JSON;
  readonly Map: MapConstructor;
  readonly Object: ObjectConstructor;
  readonly Uint8Array: Uint8ArrayConstructor;
}

/** Constants are much quicker to reach than the properties of a context's global object. */
const SET_UP = `
  const { Array, BigInt, Date, JSON, Map, Math, Number, Object, RegExp, Set, String, Uint8Array, isNaN, parseFloat, parseInt } = globalThis;
  ({ Array, Date, Function, Generator: function* () {}.constructor, JSON, Map, Object, Uint8Array })`;

/** Its promises never settle, since nothing more is evaluated in it: a body cannot leave work behind. */
export const newRealm = (): Realm =>
  runInContext(SET_UP, createContext(Object.create(null), { microtaskMode: 'afterEvaluate' })) as Realm;

function isIdentifier(name: string): boolean {
  if (!/^[\p{ID_Start}_][\p{ID_Continue}$]*$/u.test(name)) return false;
  try {
    return !!new Script(`'use strict'; (function* (${name}) {})`);
  } catch {
    return false;
  }
}

export type Source = Pick<FunctionDefinition, 'parameters' | 'gives' | 'body'>;

/** Runs none of the body. The constructors parse it by itself, so it cannot close the function and go on. */
export function compileBody({ parameters, gives, body }: Source, realm: Realm): (...args: unknown[]) => unknown {
  const names = parameters.map(({ name }, i) => (name !== undefined && isIdentifier(name) ? name : `$${i + 1}`));
  const aliases = names.map((name, i) => `var $${i + 1} = ${name};`).join('');
  const compile = gives === 'value' ? realm.Function : realm.Generator;
  return compile(...names, `'use strict'; ${aliases} ${body}`) as (...args: unknown[]) => unknown;
}
