import { type ChannelOutput, PoisonException } from "@jcsp/lang";
import { watchPoison } from "@jcsp/lang/extend";

/** At sixty mouse movements a second, this rides out a reader that stalls for a quarter of a minute. */
export const EVENT_QUEUE_LIMIT = 1024;

/** A component, for as long as it is sending. */
export interface Sender {
  /** Aborted when the component ends. */
  readonly signal: AbortSignal;
  onDropped(): void;
  onFailure(error: unknown): void;
}

const outlets = new WeakMap<ChannelOutput<never>, Outlet>();

/**
 * The events that wait for one writing end. All the components that use the end share its outlet, so events arrive in
 * the order they happened and there is never more than one write in progress.
 */
export class Outlet {
  readonly #output: ChannelOutput<unknown>;
  /** How many events each sender has in the queue. */
  readonly #senders = new Map<Sender, number>();
  #queue: { readonly sender: Sender; readonly event: unknown }[] = [];
  #writing: Promise<void> | undefined;

  private constructor(output: ChannelOutput<never>) {
    this.#output = output as ChannelOutput<unknown>;
  }

  static of(output: ChannelOutput<never>): Outlet {
    const outlet = outlets.get(output) ?? new Outlet(output);
    outlets.set(output, outlet);
    return outlet;
  }

  get inUse(): boolean {
    return this.#senders.size > 0;
  }

  join(sender: Sender): void {
    if (this.#senders.has(sender)) return;
    this.#senders.set(sender, 0);
    const stopWatching = watchPoison(this.#output, (error) => sender.onFailure(error));
    sender.signal.addEventListener("abort", () => {
      stopWatching();
      this.#senders.delete(sender);
      this.#queue = this.#queue.filter((entry) => entry.sender !== sender);
    });
  }

  /** Never waits. A sender at its limit loses its own oldest event, so a flood costs other components nothing. */
  push(sender: Sender, event: unknown): void {
    const waiting = this.#senders.get(sender);
    if (waiting === undefined) return;
    if (waiting < EVENT_QUEUE_LIMIT) this.#senders.set(sender, waiting + 1);
    else {
      const oldest = this.#queue.findIndex((entry) => entry.sender === sender);
      this.#queue.splice(oldest, 1);
      sender.onDropped();
    }
    this.#queue.push({ sender, event });
    this.#writing ??= this.#writeAll();
  }

  /** Resolves once nothing is left to write. */
  async drained(): Promise<void> {
    await this.#writing;
  }

  async #writeAll(): Promise<void> {
    for (let entry = this.#queue.shift(); entry; entry = this.#queue.shift()) {
      const { sender, event } = entry;
      this.#senders.set(sender, (this.#senders.get(sender) ?? 1) - 1);
      await this.#write(sender, event);
    }
    this.#writing = undefined;
  }

  async #write(sender: Sender, event: unknown): Promise<void> {
    try {
      await this.#output.write(event, { signal: sender.signal });
    } catch (error) {
      if (error instanceof PoisonException) this.#failAll(error);
      else sender.onFailure(error);
    }
  }

  #failAll(error: PoisonException): void {
    for (const sender of Array.from(this.#senders.keys())) sender.onFailure(error);
  }
}
