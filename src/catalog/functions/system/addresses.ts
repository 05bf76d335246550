import { familyOf, hostOf, maskOf } from '../../types/system/inet.js';
import { INT4, TEXT } from '../../types/type.js';
import { define, family, plain, TOTAL } from '../define.js';

// prettier-ignore
export const ADDRESSES = family(
  'Network addresses',
  define('host', 'An address without its mask.', { "host('10.0.0.1/8')": '10.0.0.1' }, plain(['inet'], TEXT, hostOf, TOTAL)),
  define('masklen', 'The bits of the mask.', { "masklen('10.0.0.1/8')": '8' }, plain(['inet'], INT4, maskOf, TOTAL)),
  define('family', '4 or 6.', { "family('::1')": '6' }, plain(['inet'], INT4, familyOf, TOTAL)),
);
