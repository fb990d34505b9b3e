// The raw filter sends bytes as they are, for data that is already encoded.
import { gunzipSync, gzipSync } from "node:zlib";
import { par } from "@jcsp/lang";
import { NetChannel, RawNetworkMessageFilter } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using archive = await startNode("archive");
await using source = await startNode("source");

const input = NetChannel.net2one({ node: archive, filter: new RawNetworkMessageFilter.FilterRX() });
const output = await NetChannel.one2net(input.getLocation(), {
  node: source,
  filter: new RawNetworkMessageFilter.FilterTX(),
});
await par(
  () => output.write(gzipSync("squeezed on the way")),
  async () => console.log(gunzipSync(await input.read()).toString()),
);
