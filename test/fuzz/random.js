/** A stream of choices that depends on its two numbers alone, so that any query of a run can be made again. */
export class Random {
  #state;

  constructor(seed, stream) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) ^ Math.imul(stream, 0x85ebca6b);
  }

  below(count) {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return Math.floor((((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32) * count);
  }

  between = (least, most) => least + this.below(most - least + 1);
  chance = (percent) => this.below(100) < percent;
  pick = (choices) => choices[this.below(choices.length)];
  several = (least, most, make) => Array.from({ length: this.between(least, most) }, (_, i) => make(i));
  sometimes = (percent, make) => (this.chance(percent) ? make() : '');
}
