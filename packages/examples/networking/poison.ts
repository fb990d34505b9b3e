// Poison stops a network of processes from any point. An end ignores poison that is no stronger than its immunity.
import { PoisonException, par } from "@jcsp/lang";
import { NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using first = await startNode("first");
await using middle = await startNode("middle");
await using last = await startNode("last");

const lastIn = NetChannel.net2one<string>({ node: last });
const middleIn = NetChannel.net2one<string>({ node: middle, immunity: 5 });
const middleOut = await NetChannel.one2net<string>(lastIn.getLocation(), { node: middle });
const firstOut = await NetChannel.one2net<string>(middleIn.getLocation(), { node: first, immunity: 5 });

await par(
  async function source() {
    firstOut.poison(5);
    await firstOut.write("strength 5 did nothing");
    await firstOut.write("so try 6");
    firstOut.poison(6);
  },
  async function relay() {
    try {
      for (;;) await middleOut.write(await middleIn.read());
    } catch (error) {
      if (!(error instanceof PoisonException)) throw error;
      // Whichever side it came from, pass it to the other.
      middleIn.poison(error.strength);
      middleOut.poison(error.strength);
    }
  },
  async function sink() {
    try {
      for (;;) console.log(await lastIn.read());
    } catch (error) {
      if (!(error instanceof PoisonException)) throw error;
      console.log(`${error.name} of strength ${error.strength}`);
    }
  },
);
