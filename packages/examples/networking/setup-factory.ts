// The shortest start: a factory picks a port, listens and logs on to the name server.
import { CNS } from "@jcsp/cns";
import { TCPIPNodeFactory } from "@jcsp/cns/tcpip";
import { par } from "@jcsp/lang";
import { Node } from "@jcsp/net";
import { startNameServer } from "./nodes.js";

await using nameServer = await startNameServer();
await using node = Node.getInstance();
await node.init(new TCPIPNodeFactory(nameServer.getAddress())); // or a text, such as "names.internal:7890"

// These calls name no node, so they use the default one.
const input = await CNS.net2one<string>("greetings");
const output = await CNS.one2net<string>("greetings");
await par(
  () => output.write("found by name"),
  async () => console.log(await input.read()),
);
