import { type ProcessContext, Parallel, type SharedChannelInput, type SharedChannelOutput } from "@jcsp/lang";
import {
  JCSPNetworkException,
  NetChannel,
  NetConnection,
  type NetConnectionLocation,
  type NetSharedChannelInput,
  type Node,
} from "@jcsp/net";
import { withTimeLimit } from "./time-limit.js";
import { type Assignment, OFFERS, type Reply } from "./protocol.js";

type Attempt<Result> = Reply<Result> | { readonly status: "worker lost"; readonly reason: string };

export type Outcome<Job, Result> = Attempt<Result> & { readonly job: Job; readonly attempts: number };

export interface Policy {
  /** How many jobs may be under way. No more than that are taken from `jobs`, so its writer is held back. */
  readonly concurrency: number;
  /** Milliseconds for one attempt, from when a worker is free. */
  readonly timeLimit: number;
  /** How often to try a job that times out or loses its worker. A job that throws is not tried again. */
  readonly attempts: number;
}

/**
 * Gives jobs to remote workers, and writes exactly one outcome for each job that it reads. A job may run more than
 * once, since a lost worker may have finished it. While there is no worker, it waits for one.
 *
 * Close `jobs` to stop it gently: it finishes what it has taken, then closes `outcomes` and dismisses the workers.
 * Abort its signal to stop it at once.
 */
export class Dispatcher<Job, Result> {
  readonly #offers: NetSharedChannelInput<NetConnectionLocation>;

  /** Workers may join as soon as this returns. */
  constructor(
    private readonly node: Node,
    private readonly jobs: SharedChannelInput<Job>,
    private readonly outcomes: SharedChannelOutput<Outcome<Job, Result>>,
    private readonly policy: Policy,
  ) {
    this.#offers = NetChannel.numberedNet2Any(OFFERS, { node, name: "offers" });
  }

  async run(ctx: ProcessContext): Promise<void> {
    const lane = async (each: ProcessContext): Promise<void> => {
      for await (const job of this.jobs.values(each)) await this.outcomes.write(await this.#see(job, each), each);
    };
    try {
      await new Parallel(Array.from({ length: this.policy.concurrency }, () => lane)).run(ctx);
    } finally {
      this.#offers.close();
      this.outcomes.close();
    }
  }

  async #see(job: Job, ctx: ProcessContext): Promise<Outcome<Job, Result>> {
    for (let attempt = 1; ; attempt++) {
      const slot = await this.#offers.read(ctx);
      const ended = await this.#attempt(slot, { job, attempt, timeLimit: this.policy.timeLimit }, ctx);
      const final = ended.status === "done" || ended.status === "failed" || attempt >= this.policy.attempts;
      if (final) return { ...ended, job, attempts: attempt };
    }
  }

  async #attempt(slot: NetConnectionLocation, task: Assignment<Job>, ctx: ProcessContext): Promise<Attempt<Result>> {
    try {
      // The worker keeps the limit too, but a frozen one cannot. Leaving the block hangs up, so a late reply is dropped.
      return await withTimeLimit(task.timeLimit, ctx, async (signal) => {
        using worker = await NetConnection.one2net<Assignment<Job>, Reply<Result>>(slot, { node: this.node, signal });
        await worker.request(task);
        return await worker.reply({ signal });
      });
    } catch (error) {
      if (!(error instanceof JCSPNetworkException)) throw error;
      const lost = ["JCSP_LINK_LOST", "JCSP_CONNECT", "JCSP_REJECTED"].includes(error.code);
      return { status: lost ? "worker lost" : "failed", reason: error.message };
    }
  }
}
