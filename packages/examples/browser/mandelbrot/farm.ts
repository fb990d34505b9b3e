import { Worker } from "node:worker_threads";
import type { PixelImage } from "@jcsp/awt";
import type { ChannelInput, ChannelOutput, CSProcess } from "@jcsp/lang";
import { NetChannel, type NetChannelLocation, type Node } from "@jcsp/net";
import type { Strip } from "./strip.js";

export interface Job {
  readonly top: number;
  readonly strip: Strip;
  readonly results: ChannelOutput<Result>;
}

export interface Result {
  readonly top: number;
  readonly image: PixelImage;
}

/** Starts a worker thread, which is a node of its own, and takes jobs for it whenever it is free. */
export function worker(node: Node, jobs: ChannelInput<Job>): CSProcess {
  return async function worker(context) {
    using fromThread = NetChannel.net2one<NetChannelLocation | Uint8Array>({ node });
    const workerData = {
      url: node.getNodeID().getNodeAddress().getAddress(),
      channel: fromThread.getLocation().getVCN(),
    };
    const thread = new Worker(new URL("thread.js", import.meta.url), { workerData });
    try {
      using toThread = await NetChannel.one2net<Strip>((await fromThread.read(context)) as NetChannelLocation, {
        node,
      });
      for await (const { top, strip, results } of jobs.values(context)) {
        await toThread.write(strip, context);
        const pixels = (await fromThread.read(context)) as Uint8Array;
        await results.write({ top, image: { width: strip.width, height: strip.height, pixels } }, context);
      }
    } finally {
      await thread.terminate();
    }
  };
}
