import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Command, Sample } from "./types.js";

const EXIT_GRACE_MS = 3000;

export function expectedChecksum(n: number): number {
  return Number(BigInt.asIntN(32, (BigInt(n) * BigInt(n - 1)) / 2n));
}

/** One running process of a contender. It is idle between samples, and ends when its input does. */
export class Launch {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #lines: AsyncIterator<string>;
  readonly #exited: Promise<void>;
  #complaints = "";

  constructor([program, ...args]: Command) {
    const child = (this.#child = spawn(program, args));
    const complain = (text: unknown): void => {
      this.#complaints = (this.#complaints + String(text)).slice(0, 4000);
    };
    child.stderr.on("data", complain);
    child.on("error", complain);
    child.stdin.on("error", complain);
    this.#exited = new Promise((resolve) => child.once("close", () => resolve()));
    this.#lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  }

  /** Has `n` units of work done, and throws unless the right numbers arrived in time. */
  async sample(n: number, limitMs: number): Promise<Sample> {
    const timer = setTimeout(() => {
      this.#complaints = `no answer in ${limitMs / 1000} s`;
      void this.stop();
    }, limitMs);
    this.#child.stdin.write(`${n}\n`);
    const line = await this.#lines.next().finally(() => clearTimeout(timer));
    if (line.done) {
      await this.#exited;
      throw new Error(this.#complaints.trim() || "it ended without an answer");
    }
    const sample = JSON.parse(line.value) as Sample;
    if (sample.checksum !== expectedChecksum(n)) throw new Error("wrong result: messages were lost or repeated");
    return sample;
  }

  async stop(): Promise<void> {
    this.#child.stdin.end();
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), EXIT_GRACE_MS);
    await this.#exited;
    clearTimeout(timer);
  }
}
