import { CNS } from "@jcsp/cns";
import { NetChannel, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { times } from "./local/shapes.js";
import { LOOPBACK } from "./tcp/wire.js";
import type { Work } from "./work.js";

const BATCH = 1000;

/** Registers, resolves and deregisters one name after another, at a server that holds `count` others. */
export async function among(count: string): Promise<Work> {
  const server = new Node();
  await CNS.install(await server.init(new TCPIPNodeAddress(LOOPBACK, 0)));
  await Node.getInstance().init(new TCPIPNodeAddress(LOOPBACK, 0));
  await CNS.initialise(server.getNodeID().getNodeAddress());
  const location = NetChannel.net2one().getLocation();
  for (let from = 0; from < Number(count); from += BATCH) {
    await Promise.all(times(BATCH, (i) => CNS.register(location, `name${from + i}`)));
  }
  return async (n) => {
    let sum = 0;
    for (let id = 0; id < n; id++) {
      const name = `name${id}.new`;
      const key = await CNS.register(location, name);
      const found = key && (await CNS.resolve(name));
      if (found?.equals(location) && (await CNS.deregisterChannelName(name, key))) sum = (sum + id) | 0;
    }
    return sum;
  };
}
