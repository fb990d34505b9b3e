/**
 * Whether code is running on behalf of a background process, when it was handed no context that would say so.
 *
 * Background processes are awaited by one function with a name of its own, and V8's stack traces follow awaits.
 * Unlike `AsyncLocalStorage`, which slows every promise in the program, this costs something only when it is asked.
 */
import type { ProcessPlace } from "../wait/hooks.js";
import { type CSProcess, type ProcessContext, runProcess } from "./process.js";

const MARKER = "JCSP background process";
const MAX_FRAMES = 200;

let running = 0;

/** `runProcess`, for a background process or one of its descendants. */
export const runInBackground: typeof runProcess = {
  async [MARKER](process: CSProcess, context: ProcessContext, place: ProcessPlace): Promise<void> {
    running++;
    try {
      await runProcess(process, context, place);
    } finally {
      running--;
    }
  },
}[MARKER];

export function isCalledFromBackground(): boolean {
  if (running === 0) return false;
  // oxlint-disable-next-line typescript/unbound-method -- it is only put back
  const { stackTraceLimit, prepareStackTrace } = Error;
  Reflect.set(Error, "stackTraceLimit", MAX_FRAMES);
  Reflect.set(Error, "prepareStackTrace", hasMarker);
  try {
    return (new Error().stack as unknown) === true;
  } finally {
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
    Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  }
}

function hasMarker(_error: Error, frames: readonly { getFunctionName(): string | null }[]): boolean {
  return frames.some((frame) => frame.getFunctionName() === MARKER);
}
