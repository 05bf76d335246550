import type { CatalogImage } from '../../system/image.js';
import { imageOf } from '../../system/lookups.js';
import type { SqlType } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { OR_NULL, type Overload, plain, sited } from '../define.js';
import type { Body, Environment, Parameter } from '../definition.js';

/** What a function that looks things up is given before its arguments. */
export interface Lookup extends Environment {
  readonly catalog: CatalogImage;
}

const OID_PARAMETERS: readonly Parameter[] = ['oid', 'regclass'];

/** An overload that reads the catalog, and may give NULL. Its body gets OIDs as numbers, and gives undefined for NULL. */
export function lookingUp(
  params: readonly Parameter[],
  returns: SqlType,
  body: (lookup: Lookup, ...args: Parameters<Body>) => Value | undefined,
  traits: Parameters<typeof sited>[3] = {},
): Overload {
  const isOid = params.map((param) => OID_PARAMETERS.includes(param));
  const bodyAt: Overload['body'] = ({ environment }) => {
    const lookup = { ...environment, catalog: imageOf(environment) };
    return (...args: Value[]) =>
      body(lookup, ...args.map((arg, i) => (isOid[i] && arg !== null ? Number(arg) : arg))) ?? null;
  };
  return sited(params, returns, bodyAt, { ...OR_NULL, needs: 'catalog', ...traits });
}

/** For a kind of object that Bulti has none of. PostgreSQL gives NULL for an OID that is not of the kind. */
export const ofAbsentKind = (params: readonly Parameter[], returns: SqlType): Overload =>
  plain(params, returns, () => null, { ...OR_NULL, total: true });
