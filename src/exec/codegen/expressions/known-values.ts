import { argsOf, type Expr, fingerprint } from '../../../planner/logical/expr.js';
import type { Scalar } from './scalar.js';

/** What has been computed on every path to the current place in the code, so that a repeated expression is not. */
export class KnownValues {
  private readonly numbers = new WeakMap<Expr, number>();
  private readonly shapes = new Map<string, number>();
  private readonly scalars = new Map<number, Scalar>();
  private readonly order: number[] = [];

  get count(): number {
    return this.order.length;
  }

  get(expr: Expr): Scalar | undefined {
    return this.scalars.get(this.numberOf(expr));
  }

  add(expr: Expr, scalar: Scalar): void {
    this.scalars.set(this.numberOf(expr), scalar);
    this.order.push(this.numberOf(expr));
  }

  /** Keeps only the first `count`. */
  forgetAfter(count: number): void {
    for (const number of this.order.splice(count)) this.scalars.delete(number);
  }

  /** Equal expressions get one number. A node is described by its arguments' numbers, so depth costs nothing extra. */
  private numberOf(expr: Expr): number {
    let number = this.numbers.get(expr);
    if (number === undefined) {
      const shape = fingerprint({ ...expr, args: argsOf(expr).map((arg) => this.numberOf(arg)) });
      number = this.shapes.get(shape) ?? this.shapes.size;
      this.shapes.set(shape, number);
      this.numbers.set(expr, number);
    }
    return number;
  }
}
