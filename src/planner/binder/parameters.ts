import { SqlError, unsupported } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import { typeFromOid, typeOid } from '../../catalog/types/names.js';
import { type SqlType, TEXT, UNKNOWN } from '../../catalog/types/type.js';
import { type Expr, type Literal, literal } from '../logical/expr.js';
import { readLiteral } from './read-literal.js';
import type { Parameters, ParameterValue } from './statement.js';

/** The protocol counts parameters in 16 bits. */
const MAX_PARAMETERS = 65_535;

/** Turns `$n` into literals, and learns each undeclared type from the first place that asks for one. */
export class ParameterList {
  private readonly oids: (number | undefined)[];
  private readonly used = new Set<number>();
  private readonly placeholders = new Map<Expr, number>();

  constructor(
    private readonly given: Parameters | undefined,
    private readonly environment: Environment,
  ) {
    this.oids = (given?.oids ?? []).map((oid) => (oid === 0 || oid === typeOid(UNKNOWN) ? undefined : oid));
  }

  get count(): number {
    return this.used.size;
  }

  /** While a statement is only described, every parameter is NULL. */
  get lackValues(): boolean {
    return this.given !== undefined && this.given.values === undefined;
  }

  /** While its type is not known, a parameter is an `unknown` literal that `resolve` recognises. */
  reference(number: number): Literal {
    const index = this.use(number);
    if (this.oids[index] !== undefined) return this.read(index);
    const placeholder = literal(this.valueAt(index) === null ? null : '', UNKNOWN);
    this.placeholders.set(placeholder, index);
    return placeholder;
  }

  isUndecided(expr: Expr): boolean {
    return this.placeholders.has(expr);
  }

  /** Undefined if the expression is no parameter. The result has another type if that was learnt first. */
  resolve(expr: Expr, type: SqlType): Literal | undefined {
    const index = this.placeholders.get(expr);
    if (index === undefined) return undefined;
    this.oids[index] ??= typeOid(type);
    return this.read(index);
  }

  /** A parameter that is used where any type will do is text. */
  finalOids(): number[] {
    return Array.from(this.oids, (oid, index) => {
      if (oid !== undefined || this.used.has(index)) return oid ?? typeOid(TEXT);
      throw new SqlError('42P18', `could not determine data type of parameter $${index + 1}`);
    });
  }

  private use(number: number): number {
    const limit = this.given ? (this.given.values?.length ?? MAX_PARAMETERS) : 0;
    if (number < 1 || number > limit) throw new SqlError('42P02', `there is no parameter $${number}`);
    this.oids.length = Math.max(this.oids.length, number);
    this.used.add(number - 1);
    return number - 1;
  }

  private valueAt(index: number): ParameterValue {
    return this.given?.values?.[index] ?? null;
  }

  private read(index: number): Literal {
    const type = typeFromOid(this.oids[index] as number);
    if (!type) throw unsupported(`the type of parameter $${index + 1}, with OID ${this.oids[index]},`);
    return readLiteral(this.valueAt(index), type, this.environment);
  }
}
