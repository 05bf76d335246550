import type { Node } from 'libpg-query';
import type { Dialect } from '../../catalog/dialect.js';
import { type ErrorDetails, SqlError } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import { MAX_NAME_BYTES } from '../../catalog/identifiers.js';
import type { CalledFunction, PlacedFunction } from '../../catalog/user-functions/definition.js';
import type { Expr } from '../logical/expr.js';
import { caselessNames, type ParsedStatement } from '../parser/parse.js';
import type { EditedSource } from '../parser/source.js';
import { checkSlice, countStep } from '../time-slice.js';
import { ParameterList } from './parameters.js';
import type { BindContext, CatalogView, QualifiedName } from './statement.js';
import { locationOf } from './syntax.js';
import type { ViewDefinition, ViewFile, ViewSource } from './view-definition.js';

/** What an error points at: a location in the syntax tree, a node, a bound expression, or a position in the text. */
export type Place = number | Node | Expr | { readonly position: number } | undefined;

/** Views and CTEs that each use the one before twice double the plan at every step. */
const MAX_EXPANSIONS = 5000;

/** The grammar cuts long names, but a file's columns keep theirs. */
function wasCutFrom(written: string, actual: string): boolean {
  if (actual.length <= written.length || !actual.toLowerCase().startsWith(written.toLowerCase())) return false;
  const [next] = actual.slice(written.length);
  return Buffer.byteLength(written + next) > MAX_NAME_BYTES;
}

/** What a statement has in common with the views that it reads. */
interface StatementState {
  readonly notices: Set<string>;
  readonly viewsRead: QualifiedName[];
  expansions: number;
  sharedKeys: number;
  copiedNodes: number;
}

/** The state of binding one text: a statement, or a view inside it. */
export class Binding {
  readonly parameters: ParameterList;
  /** What the text reads, for CREATE VIEW. */
  readonly sources: ViewSource[] = [];
  readonly files: ViewFile[] = [];
  /** The user functions that the text calls. */
  readonly functions: CalledFunction[] = [];
  /** The functions whose bodies the text is in, outermost first. */
  callers: readonly PlacedFunction[] = [];
  /** In a function's body, what `$1` and so on stand for. */
  arguments?: readonly Expr[];
  private readonly origins = new Map<Expr, Node | number>();
  private caseless?: Set<string>;

  constructor(
    private readonly context: BindContext,
    readonly parsed: ParsedStatement,
    private readonly source: EditedSource | undefined,
    readonly view?: ViewDefinition,
    readonly viewName?: QualifiedName,
    readonly statement: StatementState = {
      notices: new Set(),
      viewsRead: [],
      expansions: 0,
      sharedKeys: 0,
      copiedNodes: 0,
    },
  ) {
    this.parameters = new ParameterList(context.parameters, context.environment);
  }

  get catalog(): CatalogView {
    return this.context.catalog;
  }

  get environment(): Environment {
    return this.context.environment;
  }

  get dialect(): Dialect {
    return this.parsed.dialect;
  }

  /** Every expression that the text spells out, even if the plan has no need of it. */
  get written(): Iterable<Expr> {
    return this.origins.keys();
  }

  /** Errors inside a view have no position, since the user did not send its text. */
  forView(name: QualifiedName, view: ViewDefinition, parsed: ParsedStatement): Binding {
    const inner = new Binding(
      { ...this.context, parameters: undefined },
      parsed,
      undefined,
      view,
      name,
      this.statement,
    );
    return Object.assign(inner, { callers: this.callers });
  }

  /** For a text that belongs to a function. It is bound with the privileges of the statement's role, even in a view. */
  forFunction(parsed: ParsedStatement, fn?: PlacedFunction, args?: readonly Expr[]): Binding {
    const inner = new Binding(
      { ...this.context, parameters: undefined },
      parsed,
      undefined,
      undefined,
      undefined,
      this.statement,
    );
    return Object.assign(inner, { callers: fn ? [...this.callers, fn] : this.callers, arguments: args });
  }

  countExpansion(): void {
    checkSlice();
    if (++this.statement.expansions <= MAX_EXPANSIONS) return;
    throw new SqlError('54001', `statement uses views and WITH queries more than ${MAX_EXPANSIONS} times`);
  }

  /** A CTE or a view is bound at each use, but its notices are sent once. */
  notice(message: string): void {
    if (this.statement.notices.has(message)) return;
    this.statement.notices.add(message);
    this.context.notify(message);
  }

  /** Whether a written name stands for `actual` ahead of any that differs in case. In Spark's dialect case never counts. */
  matchesExactly(written: string, actual: string): boolean {
    return written === actual || (this.dialect === 'spark' && written.toLowerCase() === actual.toLowerCase());
  }

  /** Whether a written name with no exact match may stand for `actual`. */
  matchesCaseless(written: string, actual: string): boolean {
    if (wasCutFrom(written, actual)) return true;
    if (written.toLowerCase() !== actual.toLowerCase()) return false;
    return this.dialect === 'spark' || (this.caseless ??= caselessNames(this.parsed)).has(written);
  }

  exactlyNamed<Item extends { readonly name: string }>(items: readonly Item[], written: string): Item[] {
    if (this.dialect === 'spark') return items.filter(({ name }) => this.matchesExactly(written, name));
    // A star schema's query looks at thousands of names, and this is several times quicker than a filter.
    const exact: Item[] = [];
    for (let i = 0; i < items.length; i++) if (items[i].name === written) exact.push(items[i]);
    return exact;
  }

  /** The exact matches, or failing those the caseless ones. */
  named<Item extends { readonly name: string }>(items: readonly Item[], written: string): Item[] {
    const exact = this.exactlyNamed(items, written);
    return exact.length > 0 ? exact : items.filter(({ name }) => this.matchesCaseless(written, name));
  }

  locate<Bound extends Expr>(expr: Bound, origin: Node | number | undefined): Bound {
    countStep();
    if (origin !== undefined) this.origins.set(expr, origin);
    return expr;
  }

  error(code: string, message: string, place?: Place, details?: ErrorDetails): SqlError {
    const position = this.positionOf(place);
    return new SqlError(code, message, position === undefined ? details : { ...details, position });
  }

  refusal(what: string, place?: Place, hint?: string): SqlError {
    return this.error('0A000', `${what} is not supported`, place, hint ? { hint } : {});
  }

  /** Refuses the first feature, by its name, whose syntax is present. */
  refuseAny(features: Record<string, unknown>, place?: Place): void {
    for (const name in features) if (features[name]) throw this.refusal(name, locationOf(features[name]) ?? place);
  }

  /** Gives a position to an error from code that knows nothing of the text. */
  at<Result>(place: Place, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SqlError) || error.details.position !== undefined) throw error;
      throw this.error(error.code, error.message, place, error.details);
    }
  }

  private positionOf(place: Place): number | undefined {
    if (typeof place === 'object' && 'position' in place) return place.position;
    const origin = typeof place === 'object' && 'kind' in place ? this.origins.get(place) : place;
    const location = typeof origin === 'number' ? origin : locationOf(origin);
    return location === undefined || location < 0 ? undefined : this.source?.positionOf(location);
  }
}
