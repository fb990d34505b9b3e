// Receives both ends of a channel, and uses them once its standard input has ended.
import { once } from "node:events";
import { NetChannel, Node } from "@jcsp/net";

await Node.getInstance().init();
const ends = NetChannel.net2one();
console.log(ends.getLocation().toString());
const [input, output] = [await ends.read(), await ends.read()];
await once(process.stdin.resume(), "end");
console.log(await input.read());
await output.write("after");
console.log(await input.read());
