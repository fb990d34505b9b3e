// Mobile ends travel in messages. An input takes its unread values with it, and its writers follow.
import { par } from "@jcsp/lang";
import { JCSPNetworkException, NetChannel, type Node } from "@jcsp/net";
import { MobileChannelInput, MobileChannelOutput } from "@jcsp/net/mobile";
import { startNode } from "./nodes.js";

await using day = await startNode("day");
await using night = await startNode("night");
await using caller = await startNode("caller");

/** Sends a value between two nodes, and returns what arrives. */
async function send<T>(value: T, from: Node, to: Node): Promise<T> {
  using input = NetChannel.net2one<T>({ node: to });
  using output = await NetChannel.one2net<T>(input.getLocation(), { node: from });
  const [arrived] = await Promise.all([input.read(), output.write(value)]);
  return arrived;
}

const desk = new MobileChannelInput<string>({ node: day });
const line = await send(new MobileChannelOutput<string>(desk.getLocation(), { node: day }), day, caller);

await par(
  async function call() {
    for (const text of ["first call", "second call", "third call"]) await line.write(text);
    line.close();
  },
  async function answer() {
    console.log(`day takes the ${await desk.read()}`);
    for await (const text of await send(desk, day, night)) console.log(`night takes the ${text}`);
  },
);

try {
  await desk.read();
} catch (error) {
  if (!(error instanceof JCSPNetworkException)) throw error;
  console.log(`the end that was sent: ${error.code}`);
}
