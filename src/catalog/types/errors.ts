import { SqlError } from '../errors.js';
import { kindName } from './names.js';
import type { TypeKind } from './type.js';

export const invalidText = (kind: TypeKind, text: string, code = '22P02'): SqlError =>
  new SqlError(code, `invalid input syntax for type ${kindName(kind)}: "${text}"`);

export const invalidArgument = (message: string): SqlError => new SqlError('22023', message);
export const divisionByZero = (): SqlError => new SqlError('22012', 'division by zero');
export const datetimeOverflow = (message: string): SqlError => new SqlError('22008', message);
