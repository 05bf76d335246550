import { forAnyone, type Performers, type StatementOf } from '../action.js';
import { showCreate } from './create.js';
import { describe, describeQuery } from './describe.js';
import { describeFunction, showFunctions } from './functions.js';
import { showColumns, showPartitions, showSchemas, showTables, showViews } from './listings.js';

type ShowStatement = StatementOf<
  | 'showTables'
  | 'showViews'
  | 'showSchemas'
  | 'showColumns'
  | 'showFunctions'
  | 'showPartitions'
  | 'showCreate'
  | 'describe'
  | 'describeQuery'
  | 'describeFunction'
>;

/** As in PostgreSQL, names and types are open to all. Where the data lies, and its values, are not. */
export const SHOW_PERFORMERS: Performers<ShowStatement> = {
  showTables: forAnyone(showTables),
  showViews: forAnyone(showViews),
  showSchemas: forAnyone(showSchemas),
  showColumns: forAnyone(showColumns),
  showFunctions: forAnyone(showFunctions),
  describeQuery: forAnyone(describeQuery),
  describeFunction: forAnyone(describeFunction),
  showCreate: { authorize: ({ name }, guard) => guard.requireAnyPrivilege(name), action: showCreate },
  showPartitions: { authorize: ({ relation }, guard) => guard.require('SELECT', relation), action: showPartitions },
  describe: {
    authorize: ({ relation, extended }, guard) => extended && guard.require('SELECT', relation),
    action: describe,
  },
};
