// Settings tune a protocol, and limits guard the node. Both belong to one node, not to the whole program.
import { JCSPNetworkException, NetChannel, Node } from "@jcsp/net";
import { freePort, startNode } from "./nodes.js";

await using sensor = new Node();
await sensor.init(freePort(), {
  settings: { nagle: true, bufferSize: 1400 },
  heartbeatTimeout: 10_000,
  maxMessageBytes: 1024,
});
await using station = await startNode("station");

const input = NetChannel.net2one<Uint8Array>({ node: station });
const output = await NetChannel.one2net<Uint8Array>(input.getLocation(), { node: sensor });

try {
  await output.write(new Uint8Array(5000));
} catch (error) {
  if (!(error instanceof JCSPNetworkException)) throw error;
  console.log(`5000 bytes: ${error.code}`);
}
const [reading] = await Promise.all([input.read(), output.write(new Uint8Array(500))]);
console.log(`${reading.length} bytes: read`);
