// An extended read keeps the remote writer waiting, so its write means "dealt with" and not just "received".
import { CSTimer, par } from "@jcsp/lang";
import { NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

await using store = await startNode("store");
await using editor = await startNode("editor");
const input = NetChannel.net2one<string>({ node: store });
const output = await NetChannel.one2net<string>(input.getLocation(), { node: editor });

await par(
  async function edit() {
    await output.write("draft");
    console.log("the writer goes on");
  },
  async function save() {
    // `startRead` and `endRead` are the two halves of this call.
    await input.extendedRead(async (text) => {
      console.log(`saving ${text}`);
      await new CSTimer().sleep(50);
      console.log("saved");
    });
  },
);
