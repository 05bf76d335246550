import { INT8, TEXT } from '../../../../catalog/types/type.js';
import { backUp } from '../../storage/managed/backup.js';
import { type Action, listing, type StatementContext, type StatementOf } from '../action.js';

const COLUMNS = [
  { name: 'directory', type: TEXT },
  { name: 'files', type: INT8 },
];

/** The statement's transaction keeps every file that the copy of the metastore can know of. */
export const backup = ({ directory }: StatementOf<'backup'>, context: StatementContext): Action =>
  listing(COLUMNS, context, async (signal) => {
    const { path, files } = await backUp(directory, context.services, signal);
    return [[path, BigInt(files)]];
  });
