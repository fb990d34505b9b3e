// When a reader's node goes, its writers get an error and never hang. Resolving the name again finds its successor.
import { CNS } from "@jcsp/cns";
import { CSTimer, par } from "@jcsp/lang";
import { JCSPNetworkException, type NetChannelOutput } from "@jcsp/net";
import { startNameServer, startNode } from "./nodes.js";

await using nameServer = await startNameServer();
await using office = await startNode("office", nameServer);

async function sendPages(): Promise<void> {
  let output: NetChannelOutput<number> | undefined;
  for (let page = 1; page <= 4; ) {
    try {
      output ??= await CNS.one2net<number>("printer", { node: office });
      await output.write(page);
      page++;
    } catch (error) {
      if (!(error instanceof JCSPNetworkException)) throw error;
      // After `delivery: "unknown"` the page may have been read. A page printed twice is harmless, so send it anyway.
      if (output !== undefined) console.log(`page ${page} failed: ${error.code}`);
      output?.destroy();
      output = undefined;
      await new CSTimer().sleep(20); // for a moment the name may still lead to the node that has gone
    }
  }
}

async function printTwoPages(name: string): Promise<void> {
  await using node = await startNode(name, nameServer);
  const pages = await CNS.net2one<number>("printer", { node });
  for (let i = 0; i < 2; i++) console.log(`${name} prints page ${await pages.read()}`);
}

await par(sendPages, async function printers() {
  await printTwoPages("old");
  await printTwoPages("new");
});
