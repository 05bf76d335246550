import { compareValues, type Present } from '../../types/value.js';
import { sortedValues } from './sorting.js';

/** Each level moves a rank by at most the count over its capacity, and this many levels hold billions of values. */
const LEVELS = 16;
export const MAX_ACCURACY = 50_000;

/**
 * Finds the value at a rank to within the count over `accuracy`, in bounded memory. A value on level n stands for 2^n
 * values: a full level is sorted, and every second value moves up. Until the first fills, the answers are exact.
 */
export class RankSketch {
  count = 0;
  private readonly capacity: number;
  private readonly levels: Present[][] = [[]];
  private least?: Present;
  private greatest?: Present;
  /** Taking the odd and the even values in turn lets their errors cancel. */
  private readonly takesOdd: boolean[] = [];

  constructor(accuracy: number) {
    this.capacity = LEVELS * Math.min(accuracy, MAX_ACCURACY);
  }

  add(value: Present): void {
    const { levels } = this;
    this.count++;
    levels[0].push(value);
    for (let level = 0; levels[level].length >= this.capacity; level++) {
      const sorted = sortedValues(levels[level]);
      if (level === 0) this.noteExtremes(sorted);
      const above = (levels[level + 1] ??= []);
      this.takesOdd[level] = !this.takesOdd[level];
      for (let i = Number(this.takesOdd[level]); i < sorted.length; i += 2) above.push(sorted[i]);
      levels[level] = [];
    }
  }

  /** Ranks count from 1. The first and the last are exact. */
  lookup(): (rank: number) => Present {
    const levels = this.levels.map(sortedValues);
    if (levels[0].length > 0) this.noteExtremes(levels[0]);
    return (rank) => {
      if (levels.length === 1) return levels[0][rank - 1];
      if (rank === 1 || rank === this.count) return (rank === 1 ? this.least : this.greatest) as Present;
      const rankOf = (value: Present): number =>
        levels.reduce(
          (sum, sorted, level) => sum + 2 ** level * firstWhere(sorted, (each) => compareValues(each, value) > 0),
          0,
        );
      const reaching = levels.map((sorted) => sorted.at(firstWhere(sorted, (each) => rankOf(each) >= rank)));
      return sortedValues(reaching.filter((value) => value !== undefined))[0];
    };
  }

  private noteExtremes(sorted: readonly Present[]): void {
    const [first, last] = [sorted[0], sorted[sorted.length - 1]];
    if (this.least === undefined || compareValues(first, this.least) < 0) this.least = first;
    if (this.greatest === undefined || compareValues(last, this.greatest) > 0) this.greatest = last;
  }
}

/** Binary search, for a test that fails up to some place and holds from there on. */
function firstWhere(sorted: readonly Present[], test: (value: Present) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
