import { inWorker } from "@jcsp/net/worker";

export function work() {}

await inWorker(import.meta.url, work, []).run();
