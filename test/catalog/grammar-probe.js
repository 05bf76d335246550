// Asks the parser itself what it makes of a word.
import { loadModule, parseSync } from 'libpg-query';

await loadModule();

function outcome(sql) {
  try {
    return JSON.stringify(parseSync(sql));
  } catch (error) {
    return error.message;
  }
}

const parses = (sql) => outcome(sql).startsWith('{');

/** Undefined for a plain identifier, which alone can be taken for an unknown option of a role. */
export function probeKeyword(word) {
  if (outcome(`CREATE ROLE r ${word}`).includes('unrecognized role option')) return undefined;
  const [namesColumn, namesFunction] = [`CREATE TABLE ${word} ()`, `DROP FUNCTION ${word}(int)`].map(parses);
  const category = namesColumn ? (namesFunction ? 'U' : 'C') : namesFunction ? 'T' : 'R';
  return { word, category, isBareLabel: outcome(`SELECT 1 ${word}`).includes(`"name":"${word}"`) };
}
