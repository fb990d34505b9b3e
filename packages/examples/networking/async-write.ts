// `asyncWrite` does not wait for a reader, until 1,024 values are unread. Only `flush` proves that they were taken.
import { par } from "@jcsp/lang";
import { NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using collector = await startNode("collector");
await using meter = await startNode("meter");
const input = NetChannel.net2one<number>({ node: collector });
const output = await NetChannel.one2net<number>(input.getLocation(), { node: meter });

for (const reading of [3, 1, 4]) await output.asyncWrite(reading);
console.log("three written, and nobody has read");

await par(
  async function confirm() {
    await output.flush();
    console.log("flushed");
    output.close();
  },
  async function collect() {
    for await (const reading of input) console.log(`read ${reading}`);
  },
);
