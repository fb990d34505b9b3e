import type { ProcessContext } from "@jcsp/lang";
import type { Reply } from "./protocol.js";

/** Runs `work` with a signal that aborts with the process's, or after `ms`. The latter is a reply, not an error. */
export async function withTimeLimit<Result>(
  ms: number,
  ctx: ProcessContext,
  work: (signal: AbortSignal) => Promise<Reply<Result>>,
): Promise<Reply<Result>> {
  ctx.signal.throwIfAborted();
  const limit = new AbortController();
  const abort = (): void => limit.abort();
  const timer = setTimeout(abort, ms);
  ctx.signal.addEventListener("abort", abort);
  try {
    return await work(limit.signal);
  } catch (error) {
    ctx.signal.throwIfAborted();
    if (!limit.signal.aborted) throw error;
    return { status: "timed out", reason: `no result within ${ms} ms` };
  } finally {
    clearTimeout(timer);
    ctx.signal.removeEventListener("abort", abort);
  }
}
