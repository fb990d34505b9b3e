import { ChannelDataStore, IllegalStateException, JCSPError } from "@jcsp/lang";
import { describeValue } from "@jcsp/lang/extend";
import { INTS, Ring, type Storage, VALUES } from "./ring.js";

/** A buffer was given a size that it cannot have. */
export class BufferSizeError extends JCSPError {
  override readonly name: string = "BufferSizeError";
  override readonly code: string = "JCSP_BUFFER_SIZE";
}

/** The `BufferSizeError` of an `Int` buffer. */
export class BufferIntSizeError extends BufferSizeError {
  override readonly name: string = "BufferIntSizeError";
}

/** What a store does with a value that arrives when it holds `size` already. */
export type WhenFull = "block" | "grow" | "dropIncoming" | "replaceNewest" | "dropOldest";

/** The one buffer. The public classes choose its policy and its storage. */
export abstract class RingStore<T> implements ChannelDataStore<T> {
  static readonly EMPTY = ChannelDataStore.EMPTY;
  static readonly NONEMPTYFULL = ChannelDataStore.NONEMPTYFULL;
  static readonly FULL = ChannelDataStore.FULL;

  readonly #ring: Ring<T>;
  readonly #size: number;
  readonly #whenFull: WhenFull;
  readonly #int: boolean;
  /** Whether the value that `startGet` returned is still at the front. */
  #frontIsLent = false;

  /** @internal */
  protected constructor(whenFull: WhenFull, size: number, int = false) {
    const least = whenFull === "block" ? 0 : 1;
    if (!Number.isSafeInteger(size) || size < least) {
      throw new (int ? BufferIntSizeError : BufferSizeError)(
        `${new.target.name}: the size must be a whole number of at least ${least}, not ${describeValue(size)}`,
      );
    }
    this.#ring = new Ring((int ? INTS : VALUES) as Storage<T>);
    this.#size = size;
    this.#whenFull = whenFull;
    this.#int = int;
  }

  /** A blocking buffer has one place beyond its size, for the value of the writer that it blocks. */
  getState(): number {
    const { length } = this.#ring;
    if (length === 0) return ChannelDataStore.EMPTY;
    return length > this.#size && this.#whenFull === "block" ? ChannelDataStore.FULL : ChannelDataStore.NONEMPTYFULL;
  }

  wouldFill(): boolean {
    return this.#ring.length >= this.#size && this.#whenFull === "block";
  }

  level(): { readonly size: number; readonly capacity: number } {
    return { size: this.#ring.length, capacity: this.#whenFull === "grow" ? Infinity : this.#size };
  }

  put(value: T): void {
    if (this.#int && (typeof value !== "number" || (value | 0) !== value)) {
      throw new RangeError(`${this.constructor.name} holds 32-bit integers, not ${describeValue(value)}`);
    }
    const ring = this.#ring;
    if (ring.length < this.#size || this.#whenFull === "grow") {
      ring.push(value);
    } else if (this.#whenFull === "block") {
      if (ring.length > this.#size) throw new IllegalStateException(`put() on a full ${this.constructor.name}`);
      ring.push(value);
    } else if (this.#whenFull === "replaceNewest") {
      ring.replaceNewest(value);
      if (this.#size === 1) this.#frontIsLent = false;
    } else if (this.#whenFull === "dropOldest") {
      this.get();
      ring.push(value);
    }
  }

  get(): T {
    this.#checkNotEmpty();
    this.#frontIsLent = false;
    return this.#ring.shift();
  }

  startGet(): T {
    this.#checkNotEmpty();
    this.#frontIsLent = true;
    return this.#ring.peek();
  }

  /** Removes the value that `startGet` returned, unless it has been overwritten since. */
  endGet(): void {
    if (this.#frontIsLent) this.get();
  }

  removeAll(): void {
    this.#frontIsLent = false;
    this.#ring.clear();
  }

  /** An empty buffer of the same class and size. */
  clone(): this {
    return new (this.constructor as new (size: number) => this)(this.#size);
  }

  #checkNotEmpty(): void {
    if (this.#ring.length === 0) throw new IllegalStateException(`this ${this.constructor.name} is empty`);
  }
}
