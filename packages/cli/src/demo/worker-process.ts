import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { ProcessContext } from "@jcsp/lang";
import type { ClientFlags } from "../network/join.js";

const PROGRAM = fileURLToPath(new URL("worker-node.js", import.meta.url));

/** A worker node's OS process, as a process of the demo's `Parallel`: it fails if the node does, and an abort kills it. */
export class WorkerProcess {
  readonly name: string;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #closed: Promise<unknown[]>;
  #said = "";

  constructor(number: number, flags: ClientFlags) {
    this.name = `worker ${number + 1}`;
    this.#child = spawn(process.execPath, [PROGRAM, String(number), JSON.stringify(flags)]);
    this.#child.stderr.setEncoding("utf8").on("data", (text: string) => (this.#said += text));
    this.#closed = once(this.#child, "close").catch((error: Error) => [error.message]);
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  async run({ signal }: ProcessContext): Promise<void> {
    signal.addEventListener("abort", () => this.#child.kill("SIGKILL"));
    const [code, killedBy] = await this.#closed;
    signal.throwIfAborted();
    if (code !== 0) throw new Error(`${this.name} failed: ${this.#said || String(killedBy ?? code)}`);
  }
}
