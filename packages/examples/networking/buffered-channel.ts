// Two ways to let a writer run ahead of a remote reader.
import { Channel, ProcessManager } from "@jcsp/lang";
import { NetChannel } from "@jcsp/net";
import { OverWriteOldestBuffer } from "@jcsp/util";
import { startNode } from "./nodes.js";

await using display = await startNode("display");
await using sensor = await startNode("sensor");

// A window: each writer may leave three values unread, and writes them without a round trip each.
const queue = NetChannel.net2one<number>({ node: display, buffer: 3 });
const toQueue = await NetChannel.one2net<number>(queue.getLocation(), { node: sensor });
for (const n of [1, 2, 3]) await toQueue.write(n);
console.log(`window: ${await queue.read()} ${await queue.read()} ${await queue.read()}`);
await toQueue.flush();

// Any other policy: a process copies into a local channel. This one keeps only the newest two values.
const feed = NetChannel.net2one<number>({ node: display });
const newest = Channel.one2one(new OverWriteOldestBuffer<number>(2));
const copier = new ProcessManager(async function copy(ctx) {
  for await (const n of feed.values(ctx)) await newest.out().write(n, ctx);
}).start();

const toFeed = await NetChannel.one2net<number>(feed.getLocation(), { node: sensor });
for (const n of [1, 2, 3, 4, 5]) await toFeed.write(n);
toFeed.close();
await copier.join();
console.log(`newest: ${await newest.in().read()} ${await newest.in().read()}`);
