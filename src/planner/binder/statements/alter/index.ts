import type { Binding } from '../../binding.js';
import type { Statement } from '../../statement.js';
import type { Handlers } from '../../syntax.js';

export type AlterStatement = never;

export const ALTER_STATEMENTS: Handlers<Binding, Statement> = {};
