// Checks a Bind message against its statement, and makes the portal.
import { SqlError } from '../../catalog/errors.js';
import { decodeUtf8 } from '../../catalog/types/characters.js';
import { typeOid } from '../../catalog/types/names.js';
import type { Format } from '../encoding/cells.js';
import type { Execution, ParsedStatement, PreparedStatement, ResultColumn, Session } from '../session/session.js';
import { type BindMessage, spreadFormats } from './frontend.js';

const mismatch = (problem: string): SqlError => new SqlError('08P01', `bind message ${problem}`);
const shapeOf = (columns?: readonly ResultColumn[]) => columns?.map(({ type }) => typeOid(type)).join();

/** Its columns are those of whichever cursor has the name when it runs. */
const isFetch = ({ text }: ParsedStatement): boolean => /^fetch\b/i.test(text);

function parameterValues({ statement, parameters, parameterFormats }: BindMessage, required: number) {
  const count = parameters.length;
  const formats = spreadFormats(parameterFormats, count);
  if (!formats) throw mismatch(`has ${parameterFormats.length} parameter formats but ${count} parameters`);
  if (count !== required) {
    throw mismatch(`supplies ${count} parameters, but prepared statement "${statement}" requires ${required}`);
  }
  return parameters.map((bytes, index) => (bytes && formats[index] === 'text' ? decodeUtf8(bytes) : bytes));
}

/** Null for a statement whose text is empty. */
export async function bindPortal(
  session: Session,
  prepared: PreparedStatement,
  message: BindMessage,
): Promise<{ execution: Execution; formats: readonly Format[] } | null> {
  const { statement, parameterOids, columns } = prepared;
  const values = parameterValues(message, parameterOids.length);
  if (!statement) return null;
  const execution = await session.execute(statement, { oids: parameterOids, values }, message.portal);
  try {
    // The client may decode the rows by a description that it asked for before a table changed.
    if (!isFetch(statement) && shapeOf(execution.columns) !== shapeOf(columns)) {
      throw new SqlError('0A000', 'cached plan must not change result type');
    }
    const count = execution.columns?.length;
    const formats = count === undefined ? [] : spreadFormats(message.resultFormats, count);
    if (formats) return { execution, formats };
    throw mismatch(`has ${message.resultFormats.length} result formats but query has ${count} columns`);
  } catch (error) {
    await execution.close();
    throw error;
  }
}
