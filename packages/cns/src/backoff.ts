import { onAbort } from "@jcsp/lang/extend";
import { backgroundTimer } from "@jcsp/net/extend";

const FIRST_MS = 25;
const LONGEST_MS = 1000;

/**
 * Pauses after `failures` failures in a row, for a random part of a doubling time so that clients spread out.
 * It ends early on abort, and does not keep the program alive.
 */
export function backOff(failures: number, signal: AbortSignal): Promise<void> {
  const ms = Math.min(LONGEST_MS, FIRST_MS * 2 ** failures) * (0.5 + Math.random() / 2);
  return new Promise((resolve) => {
    const cancel = backgroundTimer(ms, () => {
      stopListening();
      resolve();
    });
    const stopListening = onAbort(signal, () => {
      cancel();
      resolve();
    });
  });
}
