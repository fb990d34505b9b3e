import { Worker } from "node:worker_threads";
import type { Role } from "./worker.js";

export function startWorker(role: Role): Worker {
  return new Worker(new URL("./worker.js", import.meta.url), { workerData: role });
}

/** Gives a function that posts a value to `worker` and resolves with its answer. */
export function caller(worker: Worker): (value: unknown) => Promise<number> {
  let waiting: (answer: number) => void;
  worker.on("message", (answer: number) => waiting(answer));
  return (value) =>
    new Promise((resolve) => {
      waiting = resolve;
      worker.postMessage(value);
    });
}
