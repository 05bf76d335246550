import type { ExplainStmt, Node, SelectStmt } from 'libpg-query';
import { type ParsedStatement, tokensOf } from '../parser/parse.js';
import { Binding } from './binding.js';
import { originsOf } from './queries/origins.js';
import { bindRootPlan } from './queries/query.js';
import { withExistingNames } from './spark/catalog-names.js';
import { checkDialect } from './spark/session-dialect.js';
import type { BindContext, BoundStatement, Statement } from './statement.js';
import { ACCESS_STATEMENTS } from './statements/access/index.js';
import { ALTER_STATEMENTS } from './statements/alter/index.js';
import { bindCommand } from './statements/commands.js';
import { bindCreateTable, bindCreateTableAs, bindTableFromQuery } from './statements/create-table.js';
import { explainOptions } from './statements/explain-options.js';
import { MODIFY_STATEMENTS } from './statements/modify/index.js';
import { PORTAL_STATEMENTS } from './statements/portals/index.js';
import { bindCreateIndex, bindCreateSchema, bindCreateView, bindDrop } from './statements/schema-objects.js';
import { bindDiscard, bindSet, bindTransaction } from './statements/session-control.js';
import { dispatch, type Handlers, kindOf } from './syntax.js';
import { bindCreateFunction, bindDropFunctions } from './user-functions/statements.js';

/** INTO is written in the leftmost SELECT of a set operation. */
const leftmost = (query: SelectStmt): SelectStmt => (query.larg ? leftmost(query.larg) : query);
const withoutInto = (query: SelectStmt): SelectStmt =>
  query.larg ? { ...query, larg: withoutInto(query.larg) } : { ...query, intoClause: undefined };

function bindSelectStatement(query: SelectStmt, binding: Binding): Statement {
  const { intoClause } = leftmost(query);
  if (intoClause) return bindTableFromQuery(intoClause, { SelectStmt: withoutInto(query) }, false, binding);
  const plan = bindRootPlan({ SelectStmt: query }, binding);
  return { kind: 'query', plan, origins: originsOf(plan, binding) };
}

const bindExplain = ({ query, options }: ExplainStmt, binding: Binding): Statement => {
  const chosen = explainOptions(options, binding);
  const statement = bindNode(query as Node, binding);
  if (statement.kind === 'replaceTable') throw binding.refusal('EXPLAIN of CREATE OR REPLACE TABLE');
  if (!('plan' in statement) || !statement.plan) throw binding.refusal('EXPLAIN of a statement that reads no rows');
  return { kind: 'explain', ...chosen, plan: statement.plan, statement };
};

const STATEMENTS: Handlers<Binding, Statement> = {
  CreateSchemaStmt: bindCreateSchema,
  CreateStmt: bindCreateTable,
  CreateTableAsStmt: bindCreateTableAs,
  DeallocateStmt: ({ name }) => ({ kind: 'deallocate', name }),
  DiscardStmt: bindDiscard,
  DropStmt: bindDrop,
  ExplainStmt: bindExplain,
  IndexStmt: bindCreateIndex,
  SelectStmt: bindSelectStatement,
  TransactionStmt: bindTransaction,
  VariableSetStmt: bindSet,
  VariableShowStmt: ({ name }) => (name === 'all' ? { kind: 'show' } : { kind: 'show', name }),
  ViewStmt: bindCreateView,
  ...ALTER_STATEMENTS,
  ...MODIFY_STATEMENTS,
  ...PORTAL_STATEMENTS,
  ...ACCESS_STATEMENTS,
};

const VERBS_WITH_OBJECTS = new Set(['create', 'alter', 'drop', 'refresh']);
const MODIFIERS = new Set('or replace temp temporary unlogged foreign materialized default constraint'.split(' '));

/** The keywords that a statement goes by, such as `ALTER TABLE`. */
function titleOf(node: Node, parsed: ParsedStatement): string {
  const words = tokensOf(parsed).flatMap((token) => (token.kind === 'word' ? [token.text] : []));
  // These may follow WITH or EXPLAIN.
  if (words[0] === 'with' || words[0] === 'explain') return kindOf(node).replace('Stmt', '').toUpperCase();
  const length = VERBS_WITH_OBJECTS.has(words[0]) ? words.findIndex((word, i) => i > 0 && !MODIFIERS.has(word)) + 1 : 1;
  return words.slice(0, length).join(' ').toUpperCase();
}

function bindNode(node: Node, binding: Binding): Statement {
  const statement = dispatch(STATEMENTS, withExistingNames(node, binding), binding);
  if (!statement) throw binding.refusal(titleOf(node, binding.parsed));
  return statement;
}

function bindSyntax(syntax: ParsedStatement['syntax'], binding: Binding): Statement {
  if (syntax.kind === 'postgres') return bindNode(syntax.tree.node, binding);
  if (syntax.kind === 'createFunction') return bindCreateFunction(syntax, binding);
  return syntax.kind === 'dropFunctions' ? bindDropFunctions(syntax, binding) : bindCommand(syntax, binding);
}

/** Resolves a statement's names and types. Parameters become literals, so each execution is bound afresh. */
export function bindStatement(parsed: ParsedStatement, context: BindContext): BoundStatement {
  checkDialect(parsed, context.environment);
  const { syntax } = parsed;
  const tree = syntax.kind === 'postgres' ? syntax.tree : 'query' in syntax ? syntax.query : undefined;
  const binding = new Binding(context, parsed, tree?.source);
  for (const notice of tree?.notices ?? []) binding.notice(notice);
  const statement = bindSyntax(syntax, binding);
  return { ...statement, parameterOids: binding.parameters.finalOids() };
}
