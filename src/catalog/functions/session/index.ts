import type { Family } from '../define.js';
import { ADVISORY_LOCKS } from './advisory-locks.js';
import { SESSION_CONTROL } from './control.js';
import { SESSION_FACTS } from './facts.js';

export const SESSION_FAMILIES: readonly Family[] = [SESSION_FACTS, SESSION_CONTROL, ADVISORY_LOCKS];
