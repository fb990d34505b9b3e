import { describe } from "vitest";
import { transportSuites } from "./suites/index.js";
import { STREAMS, threadStreams } from "./support/workers.js";

describe.each(STREAMS)("over $stream", ({ sharedMemory }) => {
  transportSuites(threadStreams(sharedMemory), { kinds: ["any2any"], buffers: [0, 3], ints: [false] });
});
