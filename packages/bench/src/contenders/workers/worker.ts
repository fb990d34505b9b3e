// A worker in one of several roles, which `startWorker` names.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { unpack } from "msgpackr";
import { loadPeer, type Message } from "../work.js";
import { count, crunch, nextLength, setLength, slot } from "./shared.js";

const parent = parentPort as MessagePort;

const ROLES = {
  postMessage(): void {
    parent.on("message", ({ id }: Message) => {
      count(id);
      parent.postMessage(0);
    });
  },
  sharedRing(): void {
    for (;;) {
      count((unpack(slot.subarray(0, nextLength(0))) as Message).id);
      setLength(0);
    }
  },
  async comlink(): Promise<void> {
    const { expose } = await loadPeer<{ expose: (api: object, endpoint: unknown) => void }>("comlink");
    const adapter = await loadPeer<{ default(port: unknown): unknown }>("comlink/dist/esm/node-adapter.mjs");
    expose({ write: ({ id }: Message) => count(id) }, adapter.default(parent));
  },
  cruncher(): void {
    parent.on("message", (job: number) => parent.postMessage(crunch(job)));
  },
};

export type Role = keyof typeof ROLES;

await ROLES[workerData as Role]();
