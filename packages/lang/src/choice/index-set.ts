/** A set of the whole numbers below a fixed bound, as bits, so that finding the next member skips 32 at a time. */
export class IndexSet {
  readonly #words: number[];

  /** Starts with every number below `bound`. */
  constructor(bound: number) {
    this.#words = new Array<number>(Math.ceil(bound / 32)).fill(0);
    for (let index = 0; index < bound; index++) this.add(index);
  }

  add(index: number): void {
    (this.#words[index >> 5] as number) |= 1 << index;
  }

  delete(index: number): void {
    (this.#words[index >> 5] as number) &= ~(1 << index);
  }

  /** The least member that is at least `from`, or -1. */
  next(from: number): number {
    const words = this.#words;
    let mask = -1 << from;
    for (let at = from >> 5; at < words.length; at++) {
      const word = (words[at] as number) & mask;
      if (word !== 0) return (at << 5) + 31 - Math.clz32(word & -word);
      mask = -1;
    }
    return -1;
  }
}
