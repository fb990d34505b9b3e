// A worker with a free slot offers the location of a connection. The dispatcher sends one job there, and gets one
// reply. So work goes only to workers that have room, and a worker that is dead or stuck simply stops offering.

/** The number of the dispatcher's channel for offers. */
export const OFFERS = 10;

export interface Assignment<Job> {
  readonly job: Job;
  /** From 1. An earlier attempt may have done some of the job, or all of it. */
  readonly attempt: number;
  /** In milliseconds. */
  readonly timeLimit: number;
}

export type Reply<Result> =
  | { readonly status: "done"; readonly result: Result }
  | { readonly status: "failed" | "timed out"; readonly reason: string };
