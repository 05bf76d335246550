// A catalog in memory, filled by binding statements and interpreting their plans.
import { SqlError } from '../../dist/catalog/errors.js';
import { textFormatter } from '../../dist/catalog/types/text.js';
import { bindStatement } from '../../dist/planner/binder/bind.js';
import { exprsOf, childrenOf, outputOf } from '../../dist/planner/logical/tree.js';
import { argsOf } from '../../dist/planner/logical/expr.js';
import { parseSql } from '../../dist/planner/parser/parse.js';
import { environment, interpret } from '../rules/interpreter.js';

export class Workspace {
  relations = [];
  searchPath = ['public'];
  files = new Map();
  notices = [];

  relationNames(schema) {
    return (schema ? [schema] : this.searchPath).flatMap((each) => this.relations.filter((r) => r.schema === each));
  }

  findRelation({ schema, name }) {
    return this.relationNames(schema).find((relation) => relation.name === name);
  }

  checkRead() {}

  readSource({ location: path }) {
    if (!this.files.has(path)) throw new SqlError('58P01', `no file ${path}`);
    return this.files.get(path);
  }

  setting(name) {
    return name === 'timezone' ? 'UTC' : undefined;
  }

  async bind(sql, parameters) {
    const [parsed] = await parseSql(sql);
    this.notices = [];
    const notify = (message) => this.notices.push(message);
    return bindStatement(parsed, { catalog: this, environment, notify, parameters });
  }

  async run(script) {
    for (const { text } of await parseSql(script)) {
      const { kind, name, table, columns, view, plan } = await this.bind(text);
      const rows = plan ? interpret(plan) : [];
      if (kind === 'insert') this.findRelation(table).table.rows.push(...rows);
      else {
        const place = { schema: 'public', ...name };
        this.relations = this.relations.filter((old) => old.schema !== place.schema || old.name !== place.name);
        this.relations.push(
          view ? { ...place, kind: 'view', view } : { ...place, kind: 'table', table: { columns, rows } },
        );
      }
    }
    return this;
  }

  async rows(sql, parameters) {
    return textRows((await this.bind(sql, parameters)).plan);
  }

  async failure(sql, parameters) {
    try {
      await this.bind(sql, parameters);
    } catch (error) {
      if (error instanceof SqlError) return error.toData();
      throw error;
    }
    throw new Error(`no error from ${sql}`);
  }
}

export function textRows(plan) {
  const formats = outputOf(plan).map(({ type }) => textFormatter(type, environment));
  return interpret(plan).map((row) => row.map((value, i) => (value === null ? null : formats[i](value))));
}

const withArgs = (expr) => [expr, ...argsOf(expr).flatMap(withArgs)];

/** These two go into subqueries. */
export const allNodes = (plan) => [
  plan,
  ...[
    ...childrenOf(plan),
    ...exprsOf(plan)
      .flatMap(withArgs)
      .flatMap((expr) => expr.plan ?? []),
  ].flatMap(allNodes),
];
export const allExprs = (plan) => allNodes(plan).flatMap(exprsOf).flatMap(withArgs);
