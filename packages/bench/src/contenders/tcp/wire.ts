import { times } from "../local/shapes.js";
import type { Tally } from "../tally.js";

export const LOOPBACK = "127.0.0.1";
export const CHANNELS = 64;

/** One way to move messages between two OS processes. */
export interface Wire {
  /** Runs in the receiving process. Listens on loopback and gives the port. */
  receive(tally: Tally): Promise<number>;
  /** Runs in the sending process. Gives a function that sends the messages numbered 0 to `n` - 1. */
  connect(port: number): Promise<(n: number) => Promise<unknown>>;
}

export async function loadWire(module: string, name: string): Promise<Wire> {
  const wire = ((await import(`./${module}.js`)) as Record<string, Wire>)[name];
  if (wire === undefined) throw new Error(`${module} has no wire "${name}"`);
  return wire;
}

/** Deals the numbers below `n` to `lanes`, which send side by side, each waiting for one send before its next. */
export function sendAll<Lane>(
  lanes: readonly Lane[],
  send: (lane: Lane, id: number) => unknown,
): (n: number) => Promise<unknown> {
  return (n) =>
    Promise.all(
      lanes.map(async (lane, first) => {
        for (let id = first; id < n; id += lanes.length) await send(lane, id);
      }),
    );
}

export const BLOCK_BYTES = 2 ** 20;
const BLOCKS = 16;

/** A block may not change while it is being sent, so there are several, each filled with the low bits of its number. */
export function makeBlocks(): (id: number) => Uint8Array {
  const blocks = times(BLOCKS, (id) => Buffer.alloc(BLOCK_BYTES, id));
  return (id) => blocks[id % BLOCKS] as Uint8Array;
}

export function countBlock(tally: Tally, lastByte: number | undefined): void {
  tally.add(tally.count - (tally.count % BLOCKS) + (lastByte ?? -1));
}
