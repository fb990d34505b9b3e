import { type Subject, WaitQueue } from "./queue.js";
import { isTimed, keepAlive } from "./timed-signal.js";

/**
 * An abort is one more thing that a call queues for. Each signal has one queue, and one listener while that queue is
 * occupied, however many calls share it.
 */
const queues = new WeakMap<AbortSignal, WaitQueue>();
// Consecutive operations mostly pass the same signal.
const recent: { signal?: AbortSignal; queue?: WaitQueue } = { signal: undefined, queue: undefined };

export const SIGNAL: Subject = { kind: "signal", name: undefined };

export function abortQueueOf(signal: AbortSignal): WaitQueue {
  if (recent.signal !== signal) {
    recent.queue = queues.get(signal) ?? listenTo(signal);
    recent.signal = signal;
  }
  return recent.queue as WaitQueue;
}

function listenTo(signal: AbortSignal): WaitQueue {
  const timed = isTimed(signal);
  let listening = false;
  let letExit: (() => void) | undefined;
  const onAbort = (): void => abortAll(queue, signal.reason);
  const queue: WaitQueue = new WaitQueue(SIGNAL, () => {
    if (listening === queue.size > 0) return;
    listening = !listening;
    if (listening) signal.addEventListener("abort", onAbort);
    else signal.removeEventListener("abort", onAbort);
    letExit?.();
    letExit = listening && timed ? keepAlive() : undefined;
  });
  queues.set(signal, queue);
  return queue;
}

function abortAll(queue: WaitQueue, reason: unknown): void {
  for (let waiter = queue.head; waiter !== null; waiter = queue.head) {
    queue.remove(waiter);
    waiter.wait.abort(reason);
  }
}

/** An `AbortController` whose signal needs no listener, which makes it cheaper to pass to every operation. */
export class ProcessAbortController {
  readonly #controller = new AbortController();
  readonly #queue = new WaitQueue(SIGNAL);
  readonly signal: AbortSignal = this.#controller.signal;

  constructor() {
    queues.set(this.signal, this.#queue);
  }

  /** Node warns of a leak at a signal's eleventh listener. Each process that shares this one gets that allowance. */
  shareAmong(processes: number): void {
    try {
      const events = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule?.("node:events");
      events?.setMaxListeners(events.getMaxListeners(this.signal) * processes, this.signal);
    } catch {
      // A host that cannot tell a signal's limit has none.
    }
  }

  abort(reason?: unknown): void {
    this.#controller.abort(reason);
    abortAll(this.#queue, this.signal.reason);
  }
}
