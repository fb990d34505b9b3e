// How JCSP's own costs grow with the size of a network.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Alternative, Channel, type ChannelInput, type ChannelOutput, Parallel, par } from "@jcsp/lang";
import type { Work } from "../work.js";
import { Rendezvous } from "./libraries.js";
import { times } from "./shapes.js";

export const oneBusyGuard =
  (guards: string): Work =>
  async (n) => {
    const channels = Channel.one2oneArray<number>(Number(guards));
    const inputs = Channel.getInputArray(channels);
    const busy = Channel.getOutputArray(channels)[channels.length / 2] as ChannelOutput<number>;
    const alternative = new Alternative(inputs);
    let sum = 0;
    await par(
      async () => {
        for (let i = 0; i < n; i++) await busy.write(i);
      },
      async () => {
        for (let i = 0; i < n; i++)
          sum = (sum + (await (inputs[await alternative.fairSelect()] as ChannelInput<number>).read())) | 0;
      },
    );
    return sum;
  };

/** Starts `n` processes, each reading a channel of its own, calls `whileWaiting`, and then wakes them all. */
async function crowd(n: number, whileWaiting?: () => void): Promise<number> {
  const channels = Channel.one2oneArray<number>(n);
  let sum = 0;
  const running = new Parallel(
    channels.map((channel) => async () => {
      const value = await channel.in().read();
      sum = (sum + value) | 0;
    }),
  ).run();
  whileWaiting?.();
  let next = 0;
  for (const channel of channels) await channel.out().write(next++);
  await running;
  return sum;
}

/** The same with bare promises. */
async function bareCrowd(n: number, whileWaiting: () => void): Promise<number> {
  const channels = times(n, () => new Rendezvous());
  let sum = 0;
  const running = Promise.all(
    channels.map(async (channel) => {
      const value = await channel.read();
      sum = (sum + value) | 0;
    }),
  );
  whileWaiting();
  await Promise.all(channels.map((channel, i) => channel.write(i)));
  await running;
  return sum;
}

export const waitingTime = (): Work => (n) => crowd(n);

export function waitingMemory(who: "jcsp" | "floor"): Work {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as () => void;
  const liveBytes = (): number => {
    collect();
    return process.memoryUsage().heapUsed;
  };
  return async (n) => {
    const before = liveBytes();
    let figure = 0;
    const checksum = await (who === "jcsp" ? crowd : bareCrowd)(n, () => (figure = (liveBytes() - before) / n));
    return { checksum, figure };
  };
}
