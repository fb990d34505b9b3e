// The receiving process of pair.ts.
import { Tally } from "../tally.js";
import { loadWire } from "./wire.js";

const [module = "", name = ""] = process.argv.slice(2);
const tally = new Tally((sum) => process.send?.(sum));
process.on("disconnect", () => process.exit());
process.on("message", (n: number) => tally.expect(n));
process.send?.(await (await loadWire(module, name)).receive(tally));
