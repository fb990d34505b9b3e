import { checkInteger, describeValue } from "../arguments.js";
import { type CSProcess, checkProcess } from "./process.js";

/** The editable list behind `Parallel` and `Sequence`. An edit affects the next run, not one that is under way. */
export abstract class ProcessList {
  readonly #owner: string;
  #processes: CSProcess[] = [];

  /** @internal */
  protected constructor(owner: string, processes: readonly CSProcess[]) {
    this.#owner = owner;
    if (!Array.isArray(processes)) {
      throw new TypeError(`${owner} takes an array of processes, not ${describeValue(processes)}`);
    }
    this.addProcess(processes);
  }

  /** @internal */
  protected get processes(): readonly CSProcess[] {
    return this.#processes;
  }

  /** Adds one process, or several, at the end. */
  addProcess(process: CSProcess | readonly CSProcess[]): void {
    const added = Array.from(Array.isArray(process) ? process : [process], (each) => checkProcess(this.#owner, each));
    for (const each of added) this.#processes.push(each);
  }

  insertProcessAt(process: CSProcess, index: number): void {
    checkInteger(`${this.#owner}: the index`, index, 0, this.#processes.length);
    this.#processes.splice(index, 0, checkProcess(this.#owner, process));
  }

  /** Removes the first occurrence of `process`, if there is one. */
  removeProcess(process: CSProcess): void {
    const index = this.#processes.indexOf(process);
    if (index >= 0) this.#processes.splice(index, 1);
  }

  removeAllProcesses(): void {
    this.#processes = [];
  }

  getNumberProcesses(): number {
    return this.#processes.length;
  }
}
