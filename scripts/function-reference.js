// Writes docs/functions.md from the function registry. Run it after `npm run build`.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { AGGREGATE_FAMILIES, SCALAR_FAMILIES, TABLE_FAMILIES } from '../dist/catalog/functions/registry.js';
import { WINDOWS } from '../dist/catalog/functions/windows.js';

export const REFERENCE_PATH = fileURLToPath(new URL('../docs/functions.md', import.meta.url));

const INTRODUCTION = `# Functions and operators

Generated from the registry by \`node scripts/function-reference.js\`. The tests run every example, in the time zone UTC.

Arguments are cast implicitly as in PostgreSQL. \`any\` takes every type, and \`same\` arguments are cast to their common
type. A function gives NULL for a NULL argument unless its entry says otherwise, and aggregates skip NULLs.
[Types](types.md) gives the precision of numeric results, and the differences from PostgreSQL.`;

const code = (text) => `\`${text}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const distinct = (items) => [...new Set(items)];

const argumentList = ({ params, variadic }) => `(${params.join(', ')}${variadic ? ', ...' : ''})`;
const example = ([sql, result]) => `${code(sql)} → ${result === null ? 'NULL' : code(result)}`;

/** Synonyms and overloads that were defined together share their list of examples, and so a row. */
function familySection({ title, functions }) {
  const rows = distinct(functions.map(({ examples }) => examples)).map((examples) => {
    const members = functions.filter((member) => member.examples === examples);
    return row([
      distinct(members.map(({ name }) => code(name))).join(', '),
      distinct(members.map(argumentList)).join('<br>'),
      members[0].doc,
      examples.map(example).join('<br>'),
    ]);
  });
  const header = [row(['Name', 'Arguments', 'Meaning', 'Examples']), row(Array(4).fill('---'))];
  // Padding these long cells to one width would only bloat the file.
  return [`## ${title}`, '', '<!-- prettier-ignore -->', ...header, ...rows].join('\n');
}

export const functionReference = () =>
  `${[INTRODUCTION, ...[...SCALAR_FAMILIES, ...AGGREGATE_FAMILIES, WINDOWS, ...TABLE_FAMILIES].map(familySection)].join('\n\n')}\n`;

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REFERENCE_PATH, functionReference());
