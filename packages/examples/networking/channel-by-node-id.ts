// An address means whoever listens there. A NodeID means one run of one node, so a restarted node is not mistaken for it.
import { JCSPNetworkException, LinkFactory, NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using station = await startNode("station");
await using sensor = await startNode("sensor");
const inputs = [10, 11].map((number) => NetChannel.numberedNet2One<string>(number, { node: station }));

const link = await LinkFactory.getLink(station.getNodeID().getNodeAddress(), { node: sensor });
const stationID = link.getRemoteNodeID();
for (const [i, input] of inputs.entries()) {
  const output = await NetChannel.one2net<string>(stationID, 10 + i, { node: sensor });
  const [text] = await Promise.all([input.read(), output.write(`to ${stationID.getName()}, channel ${10 + i}`)]);
  console.log(text);
}
console.log(`links: ${sensor.getLinks().length}`);

const losses = sensor.getLinkLostEventChannel();
const address = stationID.getNodeAddress();
await station.shutdown();
await losses.read();
await station.init(address);
try {
  await NetChannel.one2net(stationID, 10, { node: sensor });
} catch (error) {
  if (!(error instanceof JCSPNetworkException)) throw error;
  console.log(`after a restart: ${error.code}`);
}
