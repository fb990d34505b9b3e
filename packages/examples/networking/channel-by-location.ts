// A location is a value. Sending one tells the other side where to reply.
import { par } from "@jcsp/lang";
import { NetChannel, type NetChannelLocation } from "@jcsp/net";
import { startNode } from "./nodes.js";

interface Question {
  readonly word: string;
  readonly replyTo: NetChannelLocation;
}

await using server = await startNode("server");
await using client = await startNode("client");
const questions = NetChannel.net2one<Question>({ node: server });

await par(
  async function answer() {
    for await (const { word, replyTo } of questions) {
      using reply = await NetChannel.one2net<number>(replyTo, { node: server });
      await reply.write(word.length);
    }
  },
  async function ask() {
    const output = await NetChannel.one2net<Question>(questions.getLocation(), { node: client });
    using replies = NetChannel.net2one<number>({ node: client });
    await output.write({ word: "rendezvous", replyTo: replies.getLocation() });
    console.log(`rendezvous has ${await replies.read()} letters`);
    output.close();
  },
);
