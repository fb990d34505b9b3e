// A filter of your own decides the bytes. This one fits a colour into three.
import { par } from "@jcsp/lang";
import { type FilterRx, type FilterTx, JCSPNetworkException, NetChannel } from "@jcsp/net";
import { startNode } from "./nodes.js";

const filter: FilterTx<string> & FilterRx<string> = {
  filterTX(colour) {
    if (!/^#[0-9a-f]{6}$/.test(colour)) throw new TypeError(`${colour} is not #rrggbb`);
    return Buffer.from(colour.slice(1), "hex");
  },
  filterRX(bytes) {
    if (bytes.length !== 3) throw new RangeError(`a colour has 3 bytes, not ${bytes.length}`);
    return `#${Buffer.from(bytes).toString("hex")}`;
  },
};

await using lamp = await startNode("lamp");
await using dial = await startNode("dial");
const input = NetChannel.net2one({ node: lamp, filter });
const output = await NetChannel.one2net(input.getLocation(), { node: dial, filter });

await par(
  async function choose() {
    for (const colour of ["mauve", "#ff8800"]) {
      try {
        await output.write(colour);
      } catch (error) {
        if (!(error instanceof JCSPNetworkException)) throw error;
        console.log(`${colour}: ${error.code}`); // only this write fails
      }
    }
    output.close();
  },
  async function shine() {
    for await (const colour of input) console.log(`shining ${colour}`);
  },
);
