// The two sides of a comparison. Each answers a statement with { columns, rows } in text, or with { code, message }.
import { protocol } from '@electric-sql/pglite';
import pg from 'pg';

const describeColumn = ({ name, dataTypeID, dataTypeModifier }) => ({
  name,
  oid: dataTypeID,
  modifier: dataTypeModifier,
});

/** Over a connected pg client that keeps values as text. */
export const wireEngine = (client) => ({
  async ask(text) {
    try {
      const { fields = [], rows } = await client.query({ text, rowMode: 'array' });
      return { columns: fields.map(describeColumn), rows };
    } catch (error) {
      if (!(error instanceof pg.DatabaseError)) throw error;
      return { code: error.code, message: error.message };
    }
  },
  close: () => client.end(),
});

/** A real PostgreSQL. The tables are made in the connection's temporary schema. */
export async function connectReferee(connectionString) {
  const client = new pg.Client({ connectionString, types: { getTypeParser: () => (text) => text } });
  await client.connect();
  await client.query('SET search_path = pg_temp; SET jit = off');
  return wireEngine(client);
}

export function pgliteEngine(database) {
  return {
    async ask(text) {
      const { messages } = await database.execProtocol(protocol.serialize.query(text), { throwOnError: false });
      const named = (name) => messages.filter((message) => message.name === name);
      const [error] = named('error');
      if (error) return { code: error.code, message: error.message };
      return {
        columns: named('rowDescription')[0]?.fields.map(describeColumn),
        rows: named('dataRow').map(({ fields }) => fields),
      };
    },
  };
}
