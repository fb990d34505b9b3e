import type { Waiter } from "./queue.js";

/** Notices a second concurrent user of something that is for one process at a time. */
export class Seat {
  #waiter: Waiter | undefined;

  /** The waiter that sat down last, while it is still waiting. */
  get occupant(): Waiter | undefined {
    if (this.#waiter?.queue === null) this.#waiter = undefined;
    return this.#waiter;
  }

  /** Seats `waiter`, which must then queue. Returns false if the seat is taken, even by another case of its choice. */
  take(waiter: Waiter, busy: () => Error): boolean {
    const { occupant } = this;
    if (occupant === undefined) this.#waiter = waiter;
    else if (occupant.wait !== waiter.wait) waiter.fail(busy());
    return occupant === undefined;
  }
}
