import type { Binding } from '../../binding.js';
import type { Statement } from '../../statement.js';
import type { Handlers } from '../../syntax.js';

export type PortalStatement = never;

export const PORTAL_STATEMENTS: Handlers<Binding, Statement> = {};
