// Running sums of deviations from the mean. They stay accurate where sums of raw powers would cancel.
import { floatOverflow } from '../../types/numbers/float.js';
import type { Fold } from '../definition.js';

const isInfinite = (value: number): boolean => Math.abs(value) === Infinity;

/** An infinity is an overflow unless one went in, and then no deviation is defined. */
function undefinedUnlessOverflow(...inputs: number[]): number {
  if (!inputs.some(isInfinite)) throw floatOverflow();
  return NaN;
}

/** Youngs and Cramer's update, with the operations in the order that gives PostgreSQL's last digit. */
export class Spread implements Fold {
  count = 0;
  sum = 0;
  squares = 0;

  constructor(private readonly finish: (moments: Spread) => number | null) {}

  add(x: number): void {
    const { count: before, sum: sumBefore } = this;
    this.sum += x;
    const deviation = x * ++this.count - this.sum;
    if (before === 0) this.squares = Number.isFinite(x) ? 0 : NaN;
    else this.squares += (deviation * deviation) / (this.count * before);
    if (isInfinite(this.sum) || isInfinite(this.squares)) this.squares = undefinedUnlessOverflow(sumBefore, x);
  }

  result(): number | null {
    return this.finish(this);
  }
}

/** The same update for pairs. A pair with no `x` is skipped. */
export class Regression implements Fold {
  count = 0;
  sumX = 0;
  sumY = 0;
  xx = 0;
  yy = 0;
  xy = 0;

  constructor(private readonly finish: (sums: Regression) => number | null) {}

  add(y: number, x: number | null): void {
    if (x === null) return;
    const { count: before, sumX, sumY } = this;
    this.count++;
    this.sumX += x;
    this.sumY += y;
    if (before === 0) {
      if (!Number.isFinite(x)) this.xx = this.xy = NaN;
      if (!Number.isFinite(y)) this.yy = this.xy = NaN;
      return;
    }
    const dx = x * this.count - this.sumX;
    const dy = y * this.count - this.sumY;
    const weight = 1 / (this.count * before);
    this.xx += dx * dx * weight;
    this.yy += dy * dy * weight;
    this.xy += dx * dy * weight;
    if (isInfinite(this.sumX) || isInfinite(this.xx)) this.xx = undefinedUnlessOverflow(sumX, x);
    if (isInfinite(this.sumY) || isInfinite(this.yy)) this.yy = undefinedUnlessOverflow(sumY, y);
    if (isInfinite(this.xy)) this.xy = undefinedUnlessOverflow(sumX, x, sumY, y);
  }

  result(): number | null {
    return this.count > 0 ? this.finish(this) : null;
  }
}

/** Welford's update, carried on to the third and fourth powers. Equal values have no shape. */
export class Shape implements Fold {
  count = 0;
  second = 0;
  third = 0;
  fourth = 0;
  private mean = 0;

  constructor(private readonly finish: (moments: Shape) => number) {}

  add(x: number): void {
    const gap = x - this.mean;
    const step = gap / ++this.count;
    const gapSquared = gap * gap;
    const stepSquared = step * step;
    this.mean += step;
    this.second += gap * (gap - step);
    this.third = this.third - 3 * step * this.second + gap * (gapSquared - stepSquared);
    this.fourth =
      this.fourth -
      4 * step * this.third -
      6 * stepSquared * this.second +
      gap * (gap * gapSquared - step * stepSquared);
  }

  result(): number | null {
    return this.second === 0 ? null : this.finish(this);
  }
}
