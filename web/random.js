// The Mersenne Twister, drawn from as numpy.random.RandomState draws. So the page's experiments
// have the very numbers of the tests and of docs/paper.md.

const WORDS = 624;
const SHIFT = 397;

export class Random {
  #state = new Uint32Array(WORDS);
  #at = 0;
  #spare = null;

  constructor(seed) {
    const state = this.#state;
    state[0] = seed;
    for (let i = 1; i < WORDS; i++)
      state[i] = Math.imul(1812433253, state[i - 1] ^ (state[i - 1] >>> 30)) + i;
  }

  #word() {
    const state = this.#state;
    const at = this.#at;
    this.#at = (at + 1) % WORDS;
    const mixed = (state[at] & 0x80000000) | (state[this.#at] & 0x7fffffff);
    let y = state[(at + SHIFT) % WORDS] ^ (mixed >>> 1) ^ (mixed & 1 ? 0x9908b0df : 0);
    state[at] = y;
    y ^= y >>> 11;
    y ^= (y << 7) & 0x9d2c5680;
    y ^= (y << 15) & 0xefc60000;
    return (y ^ (y >>> 18)) >>> 0;
  }

  uniform() {
    return ((this.#word() >>> 5) * 2 ** 26 + (this.#word() >>> 6)) / 2 ** 53;
  }

  /** Marsaglia's polar method, which makes two at a time. */
  normal() {
    const spare = this.#spare;
    this.#spare = null;
    if (spare !== null) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spare = scale * x;
      return scale * y;
    }
  }

  permutation(count) {
    const order = Array.from({ length: count }, (_, i) => i);
    for (let i = count - 1; i > 0; i--) {
      let j = count;
      while (j > i) j = this.#word() & (-1 >>> Math.clz32(i));
      [order[i], order[j]] = [order[j], order[i]];
    }
    return order;
  }
}
