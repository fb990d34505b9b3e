import { fork } from "node:child_process";
import { once } from "node:events";
import type { Work } from "../work.js";
import { loadWire } from "./wire.js";

/** Sends to a receiver in a process of its own. A sample ends when the receiver says that it has everything. */
export async function run(module: string, name: string): Promise<Work> {
  const receiver = fork(new URL("./receiver.js", import.meta.url), [module, name], { stdio: ["ignore", 2, 2, "ipc"] });
  receiver.on("exit", () => process.exit(1));
  const answer = async (): Promise<number> => (await once(receiver, "message"))[0] as number;
  const port = await answer();
  const send = await (await loadWire(module, name)).connect(port);
  return async (n) => {
    receiver.send(n);
    const [checksum] = await Promise.all([answer(), send(n)]);
    return checksum;
  };
}
