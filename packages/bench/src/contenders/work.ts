/** Moves the numbers 0 to `n` - 1, and gives the 32-bit sum of those that arrived. */
export type Work = (n: number) => Promise<number | { checksum: number; figure: number }>;

export interface Message {
  readonly id: number;
  readonly kind: string;
  readonly price: number;
}

/** The small message of every row that leaves the thread. */
export function message(id: number): Message {
  return { id, kind: "quote", price: 101.25 };
}

/** Imports a package from peers/. It is not installed when this is compiled, so the caller says what it uses. */
export async function loadPeer<T>(name: string): Promise<T> {
  const loader = new URL("../../peers/load.js", import.meta.url).href;
  return ((await import(loader)) as { load(name: string): Promise<T> }).load(name);
}
