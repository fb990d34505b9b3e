// Tells how it was started, copies its standard input to its standard output, and exits with 7.
import { Channel, par } from "@jcsp/lang";

const args = process.argv.slice(2);
if (args.includes("--stubborn")) process.on("SIGINT", () => console.log("ignored"));
const variables = Object.keys(process.env).filter((name) => /^JCSP_(INSPECT|DEBUG)/.test(name));
console.log(JSON.stringify({ pid: process.pid, args, execArgv: process.execArgv, variables }));

const lines = Channel.one2one({ name: "lines" });
await par(
  async function reader() {
    for await (const text of process.stdin.setEncoding("utf8")) await lines.out().write(text);
    lines.out().close();
  },
  async function printer() {
    for await (const text of lines.in()) {
      if (text === "linger") setTimeout(() => {}, 120_000);
      console.log(text);
    }
  },
);
process.exitCode = 7;
