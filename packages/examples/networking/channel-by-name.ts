// With a name server, neither side needs the other's address, and either may start first.
import { CNS } from "@jcsp/cns";
import { par } from "@jcsp/lang";
import { startNameServer, startNode } from "./nodes.js";

await using nameServer = await startNameServer();
await using waiter = await startNode("waiter", nameServer);
await using kitchen = await startNode("kitchen", nameServer);

await par(
  async function order() {
    const orders = await CNS.one2net<string>("orders", { node: waiter }); // waits until the name is registered
    for (const dish of ["soup", "pie"]) await orders.write(dish);
    orders.close();
  },
  async function cook() {
    for await (const dish of await CNS.net2one<string>("orders", { node: kitchen })) console.log(`cooking ${dish}`);
  },
);
