import { setImmediate as turn } from "node:timers/promises";
import { type CSProcess, par } from "@jcsp/lang";
import { disableDebug, enableDebug } from "@jcsp/lang/debug";
import { onTestFinished } from "vitest";

/** Runs `processes`, with debugging on, until the test ends. Resolves when they have come to rest. */
export async function launch(...processes: CSProcess[]) {
  enableDebug();
  const stop = new AbortController();
  const running = par(...processes, { signal: stop.signal, grace: 0 }).catch((error) => {
    if (error !== stop.signal.reason) throw error;
  });
  onTestFinished(async () => {
    stop.abort();
    await running;
    disableDebug();
  });
  await settle();
}

/** A turn of the event loop completes at least one operation, and these tests need fewer than this many. */
export async function settle() {
  for (let i = 0; i < 100; i++) await turn();
}
