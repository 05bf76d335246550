import { sparkSchemaName } from '../../../../planner/binder/spark/catalog-names.js';
import type { StatementContext } from '../action.js';

export const isSpark = ({ settings }: StatementContext): boolean => settings.values['spark.sql.dialect'] === 'spark';

export const shownSchema = (name: string, context: StatementContext): string =>
  isSpark(context) ? sparkSchemaName(name) : name;
