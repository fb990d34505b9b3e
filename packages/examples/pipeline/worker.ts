import { type ProcessContext, Parallel, select, timeout } from "@jcsp/lang";
import { NetChannel, NetConnection, type NetConnectionLocation, type Node, type NodeAddress } from "@jcsp/net";
import { type Assignment, OFFERS, type Reply } from "./protocol.js";
import { withTimeLimit } from "./time-limit.js";

/** It should stop when `signal` aborts. Until it does, it keeps its slot. */
export type Handler<Job, Result> = (job: Job, run: { attempt: number; signal: AbortSignal }) => Promise<Result>;

/** A job follows at once when an offer is taken. If none does, the dispatcher has given that attempt up. */
const OFFER_LAPSES_MS = 5000;

/**
 * Does up to `slots` jobs at a time for the dispatcher at `address`. It resolves when it is dismissed, and rejects
 * with a `JCSPNetworkException` if the dispatcher is lost. The node need not listen.
 */
export async function work<Job, Result>(
  node: Node,
  address: NodeAddress,
  slots: number,
  handler: Handler<Job, Result>,
): Promise<void> {
  using offers = await NetChannel.any2net<NetConnectionLocation>(address, OFFERS, { node });

  async function slot(ctx: ProcessContext): Promise<never> {
    for (;;) {
      using desk = NetConnection.net2one<Assignment<Job>, Reply<Result>>({ node });
      await offers.write(desk.getLocation(), ctx);
      const got = await select({ task: desk, lapsed: timeout(OFFER_LAPSES_MS) }, ctx);
      if (got.key === "lapsed") continue;
      const { job, attempt, timeLimit } = got.value;
      try {
        await desk.replyAndClose(
          await withTimeLimit(timeLimit, ctx, async (signal) => ({
            status: "done",
            result: await handler(job, { attempt, signal }),
          })),
        );
      } catch (error) {
        // The handler threw, or its result cannot travel.
        ctx.signal.throwIfAborted();
        await desk.replyAndClose({ status: "failed", reason: String(error) });
      }
    }
  }

  await new Parallel(Array.from({ length: slots }, () => slot)).run();
}
