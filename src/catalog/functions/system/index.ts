import type { Family } from '../define.js';
import type { TableFunction } from '../definition.js';
import { ACL_ROWS, ACLS } from './acls.js';
import { ADDRESSES } from './addresses.js';
import { DEFINITIONS } from './definitions.js';
import { ENCODING_NAMES } from './encodings.js';
import { INFORMATION } from './information.js';
import { INTERNALS } from './internals.js';
import { OBJECT_NAMES } from './names.js';
import { PRIVILEGE_CHECKS } from './privileges.js';
import { CATALOG_ROWS } from './rows.js';
import { SIZES } from './sizes.js';

export const SYSTEM_FAMILIES: readonly Family[] = [
  OBJECT_NAMES,
  DEFINITIONS,
  PRIVILEGE_CHECKS,
  ACLS,
  SIZES,
  ENCODING_NAMES,
  ADDRESSES,
  INFORMATION,
  INTERNALS,
];

export const SYSTEM_ROWS: Family<TableFunction> = {
  title: 'Rows for catalog queries',
  functions: [...CATALOG_ROWS, ...ACL_ROWS],
};
