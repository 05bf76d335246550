// Why work is stopped from outside, in PostgreSQL's words, whichever protocol it came by.
import { SqlError } from '../catalog/errors.js';

export const cancelledByUser = (): SqlError => new SqlError('57014', 'canceling statement due to user request');

export const sessionClosed = (): SqlError => new SqlError('57P01', 'the session has been closed');

export const terminatedByAdministrator = (): SqlError =>
  new SqlError('57P01', 'terminating connection due to administrator command');
