// Without a name server, the two sides agree on an address and a channel number from 3 to 49.
import { par } from "@jcsp/lang";
import { NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

const ALARMS = 12;

await using station = await startNode("station");
await using sensor = await startNode("sensor");
const address = station.getNodeID().getNodeAddress(); // elsewhere: new TCPIPNodeAddress(host, port)

const input = NetChannel.numberedNet2One<string>(ALARMS, { node: station });
const output = await NetChannel.one2net<string>(address, ALARMS, { node: sensor });
await par(
  () => output.write("smoke"),
  async () => console.log(`channel ${ALARMS}: ${await input.read()}`),
);
