// The demo's process network. It does not know whether its channels and its barrier are local or networked.
import type { Barrier, ChannelInput, ChannelOutput, ProcessContext } from "@jcsp/lang";
import { computeRow, type Size } from "./mandelbrot.js";

/** A row to compute, or the end of a pass. */
export type Job = { readonly row: number; readonly size: Size } | "step";

export interface Result {
  readonly worker: number;
  readonly row: number;
  readonly text: string;
}

export interface Farm {
  /** One channel for each worker. */
  readonly jobs: readonly ChannelOutput<Job>[];
  readonly results: ChannelInput<Result>;
  readonly step: Barrier;
}

/** The picture is interlaced: each pass does every third row. */
export const PASSES = 3;

/** The names under which the nodes find each other. */
export const NAMES = { results: "demo.results", step: "demo.step", jobs: (worker: number) => `demo.jobs.${worker}` };

/** Gives each row to whichever worker is free, and ends by closing the workers' channels. */
export async function farmer(
  { jobs, results, step }: Farm,
  size: Size,
  onResult: (result: Result, pass: number) => void,
  context: ProcessContext,
): Promise<void> {
  for (let pass = 0; pass < PASSES; pass++) {
    const rows = Array.from({ length: size.height }, (_, row) => row).filter((row) => row % PASSES === pass);
    let unfinished = rows.length;
    const assign = async (worker: number): Promise<void> => {
      const row = rows.shift();
      await jobs[worker]?.write(row === undefined ? "step" : { row, size }, context);
    };
    for (const worker of jobs.keys()) await assign(worker);
    for (; unfinished > 0; unfinished--) {
      const result = await results.read(context);
      onResult(result, pass);
      await assign(result.worker);
    }
    await step.sync(context);
  }
  for (const output of jobs) output.close();
}

/** Works until its channel is closed. */
export async function worker(
  number: number,
  jobs: ChannelInput<Job>,
  results: ChannelOutput<Result>,
  step: Barrier,
  context?: ProcessContext,
): Promise<void> {
  for await (const job of jobs.values(context)) {
    if (job === "step") await step.sync(context);
    else await results.write({ worker: number, row: job.row, text: computeRow(job.row, job.size) }, context);
  }
}
