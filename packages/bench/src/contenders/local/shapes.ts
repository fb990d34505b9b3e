/** A power of two, as Effect advises. */
export const PIPELINE_CAPACITY = 64;
export const FAN_IN_WRITERS = 1000;

/** A list of `count` things, each made from its index. */
export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
