// A barrier keeps processes on several nodes in step. One end is the server, and the others are its clients.
import { BNS } from "@jcsp/bns";
import { type Barrier, type CSProcess, par } from "@jcsp/lang";
import { NetBarrierEnd } from "@jcsp/net";
import { startNameServer, startNode } from "./nodes.js";

await using nameServer = await startNameServer();
await using north = await startNode("north", nameServer);
await using east = await startNode("east", nameServer);
await using west = await startNode("west");

// One process here, and two client ends to wait for. `NetBarrierEnd.numberedNetBarrier` needs no name server.
using server = await BNS.netBarrier("tick", 1, 2, { node: north });
using byName = await BNS.netBarrier("tick", 2, { node: east });
using byLocation = await NetBarrierEnd.netBarrier(server.getLocation(), 1, { node: west });

const attendance: string[][] = [[], [], []];

function walker(name: string, barrier: Barrier, steps: number): CSProcess {
  return async (ctx) => {
    for (const [step, present] of attendance.slice(0, steps).entries()) {
      present.push(name);
      await barrier.sync(ctx);
      if (barrier === server) console.log(`step ${step + 1}: ${present.toSorted().join(" ")}`);
    }
    barrier.resign(); // the others go on without it
  };
}

await par(walker("a", server, 3), walker("b", byName, 3), walker("c", byName, 2), walker("d", byLocation, 1));
