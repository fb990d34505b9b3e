import { execFile } from "node:child_process";
import { ChannelDataStore } from "@jcsp/lang";
import { settleLocally, type Tracked } from "tooling/suites/calls";

export { settleLocally as settle, track } from "tooling/suites/calls";

export const REASON = new Error("the test aborted it");

/** The states of `calls`, once everything that can happen has. */
export async function statesOf(...calls: Tracked<unknown>[]) {
  await settleLocally();
  return calls.map(({ state }) => state).join(" ");
}

/** A store written as in Java: it has room for the value of the writer that it blocks, and no `wouldFill`. */
export class JavaStore<T> implements ChannelDataStore<T> {
  values: T[] = [];

  constructor(readonly size: number) {}

  getState(): number {
    if (this.values.length === 0) return ChannelDataStore.EMPTY;
    return this.values.length > this.size ? ChannelDataStore.FULL : ChannelDataStore.NONEMPTYFULL;
  }

  put(value: T) {
    if (this.values.length > this.size) throw new Error("put when FULL");
    this.values.push(value);
  }

  get() {
    const value = this.startGet();
    this.endGet();
    return value;
  }

  startGet() {
    if (this.values.length === 0) throw new Error("get when EMPTY");
    return this.values[0];
  }

  endGet() {
    this.values.shift();
  }

  removeAll() {
    this.values = [];
  }

  clone(): this {
    return new (this.constructor as new (size: number) => this)(this.size);
  }
}

export class ArrayStore<T> extends JavaStore<T> {
  wouldFill() {
    return this.values.length >= this.size;
  }
}

const PRELUDE = `
  import { Alternative, Barrier, Channel, CSTimer, Parallel, ProcessManager, Sequence, Skip, par, select, timeout }
    from "@jcsp/lang";
  const never = (options) => Channel.one2one().in().read(options);
  const report = (error) => console.log(error.name, ...(error.processes ?? []));
`;

/** Runs `source` as a program of its own. One that does not end by itself is killed, and has no exit code. */
export function runProgram(source: string) {
  const args = ["--expose-gc", "--input-type=module", "-e", PRELUDE + source];
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(process.execPath, args, { cwd: import.meta.dirname, timeout: 50_000 }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout: stdout.trim(), stderr }),
    );
  });
}
