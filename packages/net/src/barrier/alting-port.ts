import { RETRACT, SYNC } from "./frames.js";
import { Port } from "./port.js";

/** An end of a `NetAltingBarrier`. Its offer binds nobody until a ballot asks, and then only until the verdict. */
export class AltingPort extends Port {
  readonly alting = true;
  /** What the server has been told. */
  #offering = false;
  readonly #afterVerdict: (() => void)[] = [];

  /** Binds all of a node's ends of one barrier in a single step, or none. Returns whether it did. */
  static prepare(ports: readonly AltingPort[]): boolean {
    if (!ports.every((port) => port.#offering && !port.bound)) return false;
    // Holding one end's parties withdraws their other offers, of which these ends must not tell the server.
    for (const port of ports) port.bound = true;
    for (const port of ports) port.rounds.hold();
    return true;
  }

  protected report(): void {
    if (this.bound || this.#offering === this.rounds.isComplete) return;
    this.#offering = !this.#offering;
    this.link.send(this.#offering ? SYNC : RETRACT, this.target, this.index);
  }

  override advance(): void {
    // Resigning takes the offer with it.
    if (this.rounds.enrolled === 0 && !this.bound) this.#offering = false;
    super.advance();
  }

  decide(commit: boolean): void {
    if (!this.bound) return;
    const { rounds } = this;
    if (commit) this.#offering = false;
    if (commit) rounds.finish();
    else if (rounds.failure === undefined) rounds.release();
    this.bound = false;
    for (const change of this.#afterVerdict.splice(0)) change();
    if (rounds.failure === undefined) this.advance();
    else this.end(rounds.failure, "no");
  }

  /** Puts off a change that would take a party out of a ballot. */
  whenFree(change: () => void): void {
    if (this.bound) this.#afterVerdict.push(change);
    else change();
  }

  /** Parties that are bound still get their verdict. */
  destroy(): void {
    if (this.bound) this.break(this.destroyed);
    else this.end(this.destroyed, "no");
  }
}
