// What inWorker runs.
import type { ChannelInput, ChannelOutput } from "@jcsp/lang";
import type { Message } from "../work.js";
import { count, crunch } from "./shared.js";

export async function sink(input: ChannelInput<Message>): Promise<void> {
  for (;;) count((await input.read()).id);
}

export async function cruncher(jobs: ChannelInput<number>, results: ChannelOutput<number>): Promise<void> {
  for await (const job of jobs) await results.write(crunch(job));
}
