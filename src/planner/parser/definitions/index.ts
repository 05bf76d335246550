import type { Cursor } from '../cursor.js';
import type { Reading } from '../rewrites/index.js';
import { readAlterTable } from './alter-table.js';
import { Definition, readComment } from './clauses.js';
import { readCreateTable } from './create-table.js';

function readCreateView(definition: Definition): void {
  const { cursor, clauses } = definition;
  if (definition.swap('if not exists', ' ')) clauses.ifNotExists = true;
  cursor.dottedName();
  if (cursor.sees('(')) {
    clauses.columnComments = cursor.parenthesized(() => {
      cursor.name();
      return definition.skipItem(() => ' ');
    });
  }
  definition.take(readComment);
  cursor.refuseAny(['tblproperties'], 'CREATE VIEW ... ');
}

function readCreateSchema(definition: Definition): void {
  const { cursor } = definition;
  cursor.accept('if', 'not', 'exists');
  if (!cursor.sees('authorization')) cursor.name();
  if (cursor.accept('authorization')) cursor.name();
  definition.take(readComment);
  cursor.refuseAny(['location', 'with dbproperties', 'with properties'], 'CREATE SCHEMA ... ');
}

function readCreate(definition: Definition): void {
  const { cursor, clauses } = definition;
  const first = cursor.index;
  if (cursor.accept('schema')) return readCreateSchema(definition);
  const orReplace = cursor.accept('or', 'replace');
  const words = ['global', 'local', 'temporary', 'temp', 'unlogged', 'recursive', 'external'];
  const kinds = words.filter((word) => cursor.accept(word));
  if (cursor.accept('view')) return readCreateView(definition);
  if (!cursor.accept('table')) return;
  if (orReplace) clauses.orReplace = true;
  const isExternal = kinds.includes('external');
  if (orReplace || isExternal) {
    definition.replaceFrom(first, [...kinds.filter((word) => word !== 'external'), 'TABLE'].join(' '));
  }
  readCreateTable(definition, isExternal);
}

/** Reads Spark's clauses out of a CREATE or an ALTER, leaving PostgreSQL's. */
export function readDefinition(cursor: Cursor, reading: Reading): Definition {
  const definition = new Definition(cursor);
  if (cursor.accept('explain')) {
    if (cursor.sees('(')) while (!cursor.done && !cursor.accept(')')) cursor.index++;
    else cursor.acceptAny('analyze', 'analyse');
  }
  if (cursor.accept('create')) readCreate(definition);
  else if (reading === 'spark' && cursor.accept('alter') && cursor.acceptAny('table', 'view')) {
    readAlterTable(definition);
  }
  return definition;
}
