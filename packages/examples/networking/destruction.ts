// Destroying an input frees its number, and turns away whoever writes to it.
import { JCSPNetworkException, NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using shop = await startNode("shop");
await using customer = await startNode("customer");
const counter = NetChannel.numberedNet2One<string>(20, { node: shop });
const output = await NetChannel.one2net<string>(counter.getLocation(), { node: customer });

counter.destroy();
try {
  await output.write("anyone there?");
} catch (error) {
  if (!(error instanceof JCSPNetworkException)) throw error;
  console.log(`${error.code}, delivery: ${error.delivery}`);
}
output.destroy();

// `using` destroys an end when its block ends.
using reopened = NetChannel.numberedNet2One<string>(20, { node: shop });
using again = await NetChannel.one2net<string>(reopened.getLocation(), { node: customer });
const [text] = await Promise.all([reopened.read(), again.write("number 20 is in use again")]);
console.log(text);
