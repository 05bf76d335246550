import { BOOLEAN } from '../../../catalog/types/type.js';
import { type Call, type Cast, type Compare, conjuncts, type Expr } from '../../../planner/logical/expr.js';
import { isNullable, isVolatile } from '../../../planner/logical/properties.js';
import { emitCall } from './call.js';
import { isCheap } from './cheap.js';
import { equal, less, same } from './compare.js';
import type { KernelBuilder, VectorArgument } from '../kernel-builder.js';
import { KnownValues } from './known-values.js';
import { isAmong, literalScalar } from './literals.js';
import { canRememberByText, remembered } from './memo.js';
import { allValid, assign, assignIf, ONE, type Scalar, variable } from './scalar.js';
import { columnToRememberBy } from './text-work.js';
import { and, type Code, constant, isZero, or, xor } from '../wasm/code.js';
import type { FunctionBuilder, Label, Local } from '../wasm/function-builder.js';

/** With more locals in use than this, values are forgotten as soon as their parent has used them. */
const MAX_LIVE_LOCALS = 128;

/** A CASE of more arguments branches, as most of them would be computed in vain. */
const MAX_EAGER_CASE = 13;

const truthOf = ({ parts, valid }: Scalar): Code => (valid ? and(parts[0], valid) : parts[0]);

/** Emits the code of expressions for one row. A column's id is its place among the inputs. */
export class ExpressionCompiler {
  private readonly f: FunctionBuilder;
  private readonly known = new KnownValues();

  /** With `giveUp` the code is optimistic: it branches there where it would have left a row to a function's body. */
  constructor(
    private readonly k: KernelBuilder,
    private readonly inputs: readonly VectorArgument[],
    private readonly row: Code,
    private readonly giveUp?: Label,
  ) {
    this.f = k.f;
  }

  compile(expr: Expr): Scalar {
    if (expr.kind === 'literal') return literalScalar(this.k, expr.value, expr.type);
    const known = this.known.get(expr);
    if (known) return known;
    const [locals, values] = [this.f.liveLocals, this.known.count];
    const scalar = this.emitOncePerText(expr);
    if (this.f.liveLocals > MAX_LIVE_LOCALS) this.forgetAfter(locals, values, scalar);
    if (!isVolatile(expr)) this.known.add(expr, scalar);
    return scalar;
  }

  /** Emits the same thing for each of what may be thousands of items. */
  each<Item>(items: readonly Item[], emit: (item: Item, index: number) => void): void {
    items.forEach((item, index) => {
      const [locals, values] = [this.f.liveLocals, this.known.count];
      emit(item, index);
      if (this.f.liveLocals > MAX_LIVE_LOCALS) this.forgetAfter(locals, values);
    });
  }

  /** 1 when the predicate is true. A conjunct that costs or can fail runs only if those before it held. */
  holds(predicate: Expr): Code {
    const { f } = this;
    const result = f.let(ONE);
    f.block((done) =>
      this.conditionally(() =>
        this.each(conjuncts(predicate), (term, index) => {
          if (index > 0 && !this.isCheap(term)) f.branchIf(isZero(result), done);
          f.set(result, and(result, truthOf(this.compile(term))));
        }),
      ),
    );
    return result;
  }

  /** For code that may be skipped: what it computes is forgotten afterwards. */
  conditionally(body: () => void): void {
    const [locals, values] = [this.f.liveLocals, this.known.count];
    body();
    this.forgetAfter(locals, values);
  }

  private isCheap(expr: Expr): boolean {
    return isCheap(expr, this.giveUp !== undefined);
  }

  private forgetAfter(locals: number, values: number, kept?: Scalar): void {
    this.f.releaseLocals(locals, kept && [...kept.parts, kept.valid]);
    this.known.forgetAfter(values);
  }

  private emitOncePerText(expr: Expr): Scalar {
    const column = columnToRememberBy(expr);
    if (!column || !canRememberByText(this.k)) return this.emit(expr);
    const [text, result] = [this.compile(column), this.resultOf(expr)];
    remembered(this.k, [text], result, () => this.conditionally(() => assign(this.f, result, this.emit(expr))));
    return result;
  }

  private emit(expr: Expr): Scalar {
    switch (expr.kind) {
      case 'column':
        return { ...this.k.read(this.inputs[expr.id], this.row), type: expr.type };
      case 'call':
      case 'cast':
        return this.call(expr);
      case 'compare':
        return this.compare(expr);
      case 'and':
      case 'or':
        return this.connective(expr, expr.args);
      case 'not': {
        const arg = this.compile(expr.args[0]);
        return this.boolean(isZero(arg.parts[0]), arg.valid);
      }
      case 'isNull':
        return this.boolean(isZero(this.compile(expr.args[0]).valid ?? ONE));
      case 'in': {
        const arg = this.compile(expr.args[0]);
        return this.boolean(isAmong(this.k, arg, expr.values), arg.valid);
      }
      case 'case':
        return this.choose(expr, expr.args);
      case 'coalesce':
        return this.coalesce(expr, expr.args);
      case 'literal':
      case 'subquery':
        throw new Error(`a ${expr.kind} has no code of its own`);
    }
  }

  private boolean(value: Code, valid?: Code): Scalar {
    return { type: BOOLEAN, parts: [this.f.let(value)], valid: valid && this.f.let(valid) };
  }

  private resultOf(expr: Expr): Scalar<Local> {
    return variable(
      this.f,
      expr.type,
      isNullable(expr, (id) => this.inputs[id].nullable),
    );
  }

  private compare({ op, args }: Compare): Scalar {
    const { f } = this;
    const [a, b] = args.map((arg) => this.compile(arg));
    if (op === '<=>') return this.boolean(same(f, a, b));
    const test = op === '=' || op === '<>' ? equal(f, a, b) : op === '<' || op === '>=' ? less(f, a, b) : less(f, b, a);
    return this.boolean(op === '<>' || op === '>=' || op === '<=' ? isZero(test) : test, allValid([a, b]));
  }

  /** One false argument settles AND, and one true argument OR, whatever NULLs there are. */
  private connective(expr: Expr, args: readonly Expr[]): Scalar {
    const { f } = this;
    const neutral = expr.kind === 'and' ? 1 : 0;
    const settled = f.let(constant('i32', 0));
    const noNulls = f.let(ONE);
    let nullable = false;
    f.block((done) =>
      this.conditionally(() =>
        this.each(args, (arg, index) => {
          if (index > 0 && !this.isCheap(arg)) f.branchIf(settled, done);
          const { parts, valid } = this.compile(arg);
          f.set(settled, or(settled, and(xor(parts[0], neutral), valid ?? ONE)));
          if (valid) f.set(noNulls, and(noNulls, valid));
          nullable ||= valid !== undefined;
        }),
      ),
    );
    return this.boolean(xor(settled, neutral), nullable ? or(settled, noNulls) : undefined);
  }

  private choose(expr: Expr, args: readonly Expr[]): Scalar {
    const { f } = this;
    const result = this.resultOf(expr);
    if (args.length <= MAX_EAGER_CASE && args.every((arg) => this.isCheap(arg))) {
      assign(f, result, this.compile(args[args.length - 1]));
      for (let i = args.length - 3; i >= 0; i -= 2)
        assignIf(f, f.let(truthOf(this.compile(args[i]))), result, this.compile(args[i + 1]));
      return result;
    }
    f.block((done) =>
      this.conditionally(() => {
        const conditions = args.slice(0, -1).filter((_, i) => i % 2 === 0);
        this.each(conditions, (condition, i) =>
          f.if(truthOf(this.compile(condition)), () => {
            this.conditionally(() => assign(f, result, this.compile(args[2 * i + 1])));
            f.branch(done);
          }),
        );
        assign(f, result, this.compile(args[args.length - 1]));
      }),
    );
    return result;
  }

  private coalesce(expr: Expr, args: readonly Expr[]): Scalar {
    const { f } = this;
    const result = this.resultOf(expr);
    if (args.length === 2 && this.isCheap(args[1])) {
      const [first, second] = args.map((arg) => this.compile(arg));
      assign(f, result, second);
      assignIf(f, first.valid ?? ONE, result, first);
      return result;
    }
    f.block((done) =>
      this.conditionally(() => {
        this.each(args, (arg) => {
          const scalar = this.compile(arg);
          assign(f, result, scalar);
          f.branchIf(scalar.valid ?? ONE, done);
        });
      }),
    );
    return result;
  }

  private call(expr: Call | Cast): Scalar {
    const args = expr.args.map((arg) =>
      arg.kind === 'literal' ? literalScalar(this.k, arg.value, arg.type, true) : this.compile(arg),
    );
    const result = this.resultOf(expr);
    emitCall({ k: this.k, expr, args, result, giveUp: this.giveUp });
    return result;
  }
}
