import { unsupported } from '../../../../catalog/errors.js';

export function checkOptions(): never {
  throw unsupported('changing the options of a table');
}

export function rewriteTable(): never {
  throw unsupported('an ALTER TABLE that has to write the rows again');
}
