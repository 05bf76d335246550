import { createSchema, createView } from './create.js';
import { createExternalTable } from './create-external.js';
import { dropRelations, dropSchemas } from './drop.js';
import { FUNCTION_PERFORMERS } from './user-functions.js';

export const DEFINE_PERFORMERS = {
  createSchema,
  createView,
  createExternalTable,
  dropRelations,
  dropSchemas,
  ...FUNCTION_PERFORMERS,
};
