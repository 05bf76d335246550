import { type Completion, type CompletionSource, ifNotIn } from '@codemirror/autocomplete';
import { schemaCompletionSource, type SQLNamespace } from '@codemirror/lang-sql';
import { quoteIdentifier } from '../../../../catalog/functions/text/quoting.js';
import type { FunctionHelp } from '../../shapes.js';
import type { CatalogSchema, CatalogTable } from '../api/shapes.js';
import { COMPLETED_WORDS, dialect } from './dialect.js';

const QUOTED_OR_COMMENT = ['QuotedIdentifier', 'String', 'LineComment', 'BlockComment'];
const WORD = /[\p{L}\p{N}_]*/u;
const USAGES_SHOWN = 3;

export const TEMPORARY_SCHEMA = 'pg_temp';

const named = (label: string, type: string, detail: string, boost: number): Completion => ({
  label,
  type,
  detail,
  boost,
  apply: quoteIdentifier(label),
});

const columnsOf = ({ columns = [] }: CatalogTable): Completion[] =>
  columns.map(({ name, type }) => named(name, 'property', type, 3));

/** The library reads a dot in a key as a path. */
const keyOf = (name: string): string => name.replaceAll('.', '\\.');

const tableEntries = (tables: readonly CatalogTable[]): [string, SQLNamespace][] =>
  tables.map((table) => [
    keyOf(table.name),
    { self: named(table.name, 'class', table.kind, 2), children: columnsOf(table) },
  ]);

function namespaceOf(schemas: readonly CatalogSchema[]): SQLNamespace {
  const unqualified = ['public', TEMPORARY_SCHEMA].flatMap(
    (name) => schemas.find((schema) => schema.name === name)?.tables ?? [],
  );
  return Object.fromEntries([
    ...tableEntries(unqualified),
    ...schemas.map(({ name, tables }): [string, SQLNamespace] => [
      keyOf(name),
      { self: named(name, 'namespace', 'schema', 1), children: Object.fromEntries(tableEntries(tables)) },
    ]),
  ]);
}

/** Offers words where a name may start, but not after a dot. */
function bareWords(optionsFor: (text: string) => readonly Completion[]): CompletionSource {
  return ifNotIn(QUOTED_OR_COMMENT, (context) => {
    const word = context.matchBefore(WORD);
    const from = word?.from ?? context.pos;
    if (from === context.pos ? !context.explicit : /^\d/.test(word?.text ?? '')) return null;
    if (context.state.sliceDoc(Math.max(from - 1, 0), from) === '.') return null;
    return { from, options: optionsFor(context.state.doc.toString()), validFor: /^[\p{L}\p{N}_]*$/u };
  });
}

function mentionedColumns(schemas: readonly CatalogSchema[], text: string): Completion[] {
  const lowered = text.toLowerCase();
  const words = new Set(lowered.split(/[^\p{L}\p{N}_]+/u));
  const isMentioned = (name: string) => words.has(name.toLowerCase()) || text.includes(`"${name}"`);
  return schemas.flatMap(({ tables }) => tables.filter(({ name }) => isMentioned(name)).flatMap(columnsOf));
}

function functionCompletion({ name, usages }: FunctionHelp): Completion {
  const lines = usages.slice(0, USAGES_SHOWN).map(({ signature, doc }) => `${signature}\n${doc}`);
  return { label: name, type: 'function', detail: 'function', info: lines.join('\n\n') };
}

export function completionSources(
  schemas: readonly CatalogSchema[],
  functions: readonly FunctionHelp[],
): CompletionSource[] {
  const vocabulary = [
    ...COMPLETED_WORDS.map((word) => ({ label: word.toUpperCase(), type: 'keyword' })),
    ...functions.map(functionCompletion),
  ];
  return [
    ifNotIn(QUOTED_OR_COMMENT.slice(1), schemaCompletionSource({ dialect, schema: namespaceOf(schemas) })),
    bareWords((text) => [...mentionedColumns(schemas, text), ...vocabulary]),
  ];
}
