// The built-in functions, as DESCRIBE FUNCTION and the editor show them.
import type { Signature } from '../catalog/functions/definition.js';
import {
  AGGREGATE_FUNCTIONS,
  SCALAR_FUNCTIONS,
  TABLE_FUNCTIONS,
  WINDOW_FUNCTIONS,
} from '../catalog/functions/registry.js';

type Documented = Pick<Signature, 'name' | 'params' | 'variadic' | 'doc' | 'examples'>;

/** What the binder turns into plans of their own, so that the registry has no entry for it. */
// prettier-ignore
const FORMS: readonly (readonly [name: string, params: Signature['params'], doc: string, variadic?: true])[] = [
  ['coalesce', ['same'], 'The first argument that is not NULL. Later ones are not computed.', true],
  ['nvl', ['same', 'same'], 'The same as `coalesce`.'],
  ['ifnull', ['same', 'same'], 'The same as `coalesce`.'],
  ['nvl2', ['any', 'same', 'same'], 'The second argument if the first is not NULL, and otherwise the third.'],
  ['if', ['boolean', 'same', 'same'], 'The second argument if the first is true, and otherwise the third.'],
  ['nullif', ['any', 'any'], 'The first argument, or NULL if it equals the second.'],
];

export const documentedFunctions = (): Documented[] => [
  ...SCALAR_FUNCTIONS,
  ...AGGREGATE_FUNCTIONS,
  ...TABLE_FUNCTIONS,
  ...WINDOW_FUNCTIONS,
  ...FORMS.map(([name, params, doc, variadic]) => ({ name, params, doc, variadic, examples: [] })),
];

/** As in `concat(any, ...)`. */
export const usageOf = ({ name, params, variadic }: Documented): string =>
  `${name}(${params.join(', ')}${variadic ? ', ...' : ''})`;
