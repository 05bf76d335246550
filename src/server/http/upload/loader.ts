// Loads a staged file into a table with one statement, so that it is all there or not at all.
import { markedAs } from '../../../catalog/dialect.js';
import { SqlError } from '../../../catalog/errors.js';
import { quoteName } from '../../../catalog/identifiers.js';
import type { CatalogRelation } from '../../../catalog/state.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { typeName, typeOid } from '../../../catalog/types/names.js';
import { TEXT } from '../../../catalog/types/type.js';
import type { QualifiedName, RelationName } from '../../../planner/binder/statement.js';
import type { Notice, Session } from '../../session/session.js';
import { HttpError } from '../errors.js';
import { runScript, type Script } from '../queries/script.js';

export const MODES = ['create', 'append', 'overwrite'] as const;

/** Elsewhere that is the server's trouble. */
const DAMAGED_DATA = 'XX001';

export interface Upload {
  readonly table: RelationName;
  readonly mode: (typeof MODES)[number];
  readonly format: string;
  /** The file spells its values, so a table that exists should say what types they have. */
  readonly isText: boolean;
  readonly options: ReadonlyMap<string, string>;
}

/** What the readers call the columns of a file with no header. */
const isUnnamed = (name: string, place: number): boolean => name === `_c${place}`;

export class Loader {
  readonly place: QualifiedName;

  /** The table that is appended to. */
  private readonly existing?: CatalogRelation;

  /** Throws what can be known without the file, so that one who may not load it cannot fill the disk. */
  constructor(
    private readonly session: Session,
    private readonly upload: Upload,
    private readonly signal: AbortSignal,
  ) {
    const { table, mode } = upload;
    const catalog = session.catalog();
    const found = mode === 'create' ? undefined : catalog.findEntry(table);
    const { schema, name } = (this.place = found ?? catalog.placeFor(table));
    if (found && mode === 'append') {
      catalog.guard.require('INSERT', { schema, name });
      this.existing = found;
      return;
    }
    catalog.guard.requireCreate({ schema, name });
    if (found) catalog.guard.requireOwner({ schema, name });
    else if (catalog.findEntry({ schema, name })) throw new SqlError('42P07', `relation "${name}" already exists`);
  }

  /** `notices` is where the session puts them. */
  async load(path: string, notices: Notice[]): Promise<{ rowCount: number; notices: Notice[] }> {
    const { session, existing, signal } = this;
    const withoutPath = <Told extends { message: string }>(told: Told): Told => ({
      ...told,
      message: told.message.replaceAll(path, 'upload'),
    });
    session.uploadPath = path;
    try {
      const script = existing ? await this.insertion(path, existing) : this.creation(path);
      // Those of a look at the file's columns speak of types that are not used.
      notices.length = 0;
      const { tag } = await runScript(session, script, { begin() {}, async add() {} }, signal);
      return { rowCount: Number(tag.split(' ').at(-1)), notices: notices.map(withoutPath) };
    } catch (thrown) {
      // The client knows neither the statement nor the path.
      const { position: _position, ...error } = SqlError.from(thrown).toData();
      const told = withoutPath(error);
      throw told.code === DAMAGED_DATA
        ? new HttpError(400, told.code, told.message, told.hint)
        : SqlError.fromData(told);
    } finally {
      session.uploadPath = undefined;
    }
  }

  private get target(): string {
    return `${quoteName(this.place.schema)}.${quoteName(this.place.name)}`;
  }

  /** The path and the options' values are parameters. */
  private reading(lead: string, path: string, options = this.upload.options): Required<Omit<Script, 'maxRows'>> {
    const named = [...options.keys()].map((name, index) => `, ${quoteName(name)} => $${index + 2}`);
    const values = [path, ...options.values()];
    return {
      sql: markedAs('postgres', `${lead}SELECT * FROM read_${this.upload.format}($1${named.join('')})`),
      params: { oids: values.map(() => typeOid(TEXT)), values },
    };
  }

  private creation(path: string): Script {
    const replace = this.upload.mode === 'overwrite' ? 'OR REPLACE ' : '';
    const temporary = this.place.schema === TEMPORARY_SCHEMA ? 'TEMPORARY ' : '';
    return this.reading(`CREATE ${replace}${temporary}TABLE ${this.target} AS `, path);
  }

  private async insertion(path: string, table: CatalogRelation): Promise<Script> {
    const { isText, options } = this.upload;
    const names = await this.columnNames(path);
    const columns = names.every(isUnnamed) ? table.columns : names.map((name) => columnNamed(table, name));
    const lead = `INSERT INTO ${this.target} (${columns.map(({ name }) => quoteName(name)).join(', ')}) `;
    if (!isText || options.has('schema')) return this.reading(lead, path);
    const declared = columns.map(({ name, type }, place) => {
      return `${quoteName(columns === table.columns ? name : names[place])}: ${typeName(type)}`;
    });
    return this.reading(lead, path, new Map(options).set('schema', declared.join(', ')));
  }

  private async columnNames(path: string): Promise<string[]> {
    const { format, options } = this.upload;
    // A key that a sample missed would be left out without a word.
    const whole = format === 'json' ? new Map(options).set('samplingratio', '1') : options;
    const { sql, params } = this.reading('', path, whole);
    const [statement] = await this.session.parse(sql);
    const execution = await this.session.execute(statement, params);
    await execution.close();
    return (execution.columns ?? []).map(({ name }) => name);
  }
}

function columnNamed(table: CatalogRelation, wanted: string): ColumnDefinition {
  const alike = table.columns.filter(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const column = alike.length === 1 ? alike[0] : alike.find(({ name }) => name === wanted);
  if (column) return column;
  throw new SqlError('42703', `the file has a column "${wanted}", and the table "${table.name}" has none`, {
    hint: 'Columns are matched by name. For a CSV file with no header, give option.header=false.',
  });
}
