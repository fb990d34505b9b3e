// A socket and msgpackr, and nothing else. A frame is a byte of length, a byte of lane, and the message.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { pack, unpack } from "msgpackr";
import { times } from "../local/shapes.js";
import type { Tally } from "../tally.js";
import { type Message, message } from "../work.js";
import { BLOCK_BYTES, CHANNELS, countBlock, LOOPBACK, makeBlocks, sendAll, type Wire } from "./wire.js";

const BATCH_BYTES = 65_536;
const MAX_FRAME_BYTES = 257;

async function listen(serve: (socket: Socket) => void): Promise<number> {
  const server = createServer({ noDelay: true }, serve).listen(0, LOOPBACK);
  await once(server, "listening");
  return (server.address() as AddressInfo).port;
}

async function dial(port: number): Promise<Socket> {
  const socket = connect({ host: LOOPBACK, port, noDelay: true });
  await once(socket, "connect");
  return socket;
}

/** Gathers frames for one write. */
class Batch {
  size = 0;
  #start = 0;
  #bytes = Buffer.allocUnsafe(BATCH_BYTES);

  add(lane: number, id: number): void {
    const body = pack(message(id));
    const at = this.#start + this.size;
    this.#bytes[at] = body.length;
    this.#bytes[at + 1] = lane;
    this.#bytes.set(body, at + 2);
    this.size += 2 + body.length;
  }

  take(): Buffer {
    const frames = this.#bytes.subarray(this.#start, (this.#start += this.size));
    this.size = 0;
    if (this.#start > BATCH_BYTES / 2) [this.#bytes, this.#start] = [Buffer.allocUnsafe(BATCH_BYTES), 0];
    return frames;
  }
}

/** With `acknowledge`, answers each read of the socket with the lanes of its frames. */
function receiveFrames(tally: Tally, acknowledge: boolean): Promise<number> {
  return listen((socket) => {
    let rest: Buffer | undefined;
    socket.on("data", (chunk: Buffer) => {
      const bytes = rest ? Buffer.concat([rest, chunk]) : chunk;
      const lanes: number[] = [];
      let at = 0;
      for (let end; (end = at + 2 + (bytes[at] ?? 0)) <= bytes.length; at = end) {
        tally.add((unpack(bytes.subarray(at + 2, end)) as Message).id);
        if (acknowledge) lanes.push(bytes[at + 1] as number);
      }
      rest = at < bytes.length ? bytes.subarray(at) : undefined;
      if (lanes.length > 0) socket.write(Buffer.from(lanes));
    });
  });
}

function acknowledgedLanes(count: number): Wire {
  return {
    receive: (tally) => receiveFrames(tally, true),
    async connect(port) {
      const socket = await dial(port);
      const batch = new Batch();
      const waiting: (() => void)[] = [];
      const flush = (): void => void socket.write(batch.take());
      socket.on("data", (lanes: Buffer) => {
        for (const lane of lanes) waiting[lane]?.();
      });
      return sendAll(
        times(count, (lane) => lane),
        (lane, id) => {
          if (count > 1 && batch.size === 0) process.nextTick(flush);
          batch.add(lane, id);
          if (count === 1) flush();
          return new Promise<void>((resolve) => (waiting[lane] = resolve));
        },
      );
    },
  };
}

export const acknowledged = acknowledgedLanes(1);
export const manyChannels = acknowledgedLanes(CHANNELS);

/** Nothing is acknowledged: only TCP holds the sender back. */
export const buffered: Wire = {
  receive: (tally) => receiveFrames(tally, false),
  async connect(port) {
    const socket = await dial(port);
    const batch = new Batch();
    return async (n) => {
      for (let id = 0; id < n; id++) {
        batch.add(0, id);
        const due = batch.size > BATCH_BYTES / 2 - MAX_FRAME_BYTES || id === n - 1;
        if (due && !socket.write(batch.take())) await once(socket, "drain");
      }
    };
  },
};

/** The receiver looks at one byte of each block, and never puts a block together. */
export const bulk: Wire = {
  receive: (tally) =>
    listen((socket) => {
      let last = BLOCK_BYTES - 1;
      socket.on("data", (chunk: Buffer) => {
        for (; last < chunk.length; last += BLOCK_BYTES) countBlock(tally, chunk[last]);
        last -= chunk.length;
      });
    }),
  async connect(port) {
    const block = makeBlocks();
    return sendAll([await dial(port)], (socket, id) => socket.write(block(id)) || once(socket, "drain"));
  },
};
