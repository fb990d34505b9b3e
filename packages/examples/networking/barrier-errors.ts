// A barrier's server can go on without a lost client. A client cannot go on without its server.
import { par } from "@jcsp/lang";
import { JCSPNetworkException, NetBarrierEnd } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using hub = await startNode("hub");
await using steady = await startNode("steady");
await using shaky = await startNode("shaky");

const server = NetBarrierEnd.numberedNetBarrier(30, 1, 2, { node: hub });
const client = await NetBarrierEnd.netBarrier(hub.getNodeID().getNodeAddress(), 30, 1, { node: steady });
await NetBarrierEnd.netBarrier(hub.getNodeID(), 30, 1, { node: shaky });
await shaky.shutdown(); // without resigning

await par(
  async function serve() {
    for (;;) {
      try {
        await server.sync();
        return console.log("server: the round has ended");
      } catch (error) {
        if (!(error instanceof JCSPNetworkException && error.code === "JCSP_LINK_LOST")) throw error;
        console.log("server: a client was lost, and is no longer counted");
      }
    }
  },
  () => client.sync(),
);

await hub.shutdown();
try {
  await client.sync();
} catch (error) {
  if (!(error instanceof JCSPNetworkException)) throw error;
  console.log(`client: ${error.code}`);
}
