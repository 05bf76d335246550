import type { AlterStatement } from '../../../../planner/binder/statements/alter/index.js';
import type { Performers } from '../action.js';
import { comment } from './comment.js';
import { alterRelation } from './relation.js';
import { replaceTable } from './replace.js';
import { alterSchema } from './schema.js';

export const ALTER_PERFORMERS: Performers<AlterStatement> = { alterRelation, alterSchema, comment, replaceTable };
