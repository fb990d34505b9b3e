import { CNS } from "@jcsp/cns";
import { Alternative, Channel, ChannelClosedException, PoisonException } from "@jcsp/lang";
import type { FilterContext, FilterRx, Link } from "@jcsp/net";
import { type ClientFlags, joinNetwork, type ListenFlags } from "../network/join.js";
import { print, remark } from "../output.js";

/** Passes the bytes of the first sender and refuses all others, whose bytes would be mixed in. */
class OneSender implements FilterRx<Uint8Array> {
  /** Closed when that sender's link is lost. */
  readonly lost = Channel.one2one<never>();
  why = "";
  #link: Link | undefined;

  filterRX(bytes: Uint8Array, { link }: FilterContext): Uint8Array {
    if (this.#link === undefined) {
      this.#link = link;
      link.onLost((cause) => {
        this.why = cause.message;
        this.lost.out().close();
      });
    }
    if (link === this.#link) return bytes;
    throw new Error("the receiver is busy with another sender");
  }
}

/** Copies the channel to standard output. Success means that the sender closed it, so nothing is missing. */
export async function recv(name: string, flags: ClientFlags & ListenFlags): Promise<void> {
  await using node = await joinNetwork(flags, flags, {});
  const sender = new OneSender();
  const input = await CNS.net2one(name, { node, filter: sender });
  remark(`Waiting for a sender on ${JSON.stringify(name)}…`);
  const next = new Alternative([input, sender.lost.in()]);
  try {
    // Each chunk is acknowledged only once it has been written out.
    while ((await next.priSelect()) === 0) await input.extendedRead(print);
    throw new Error(`the sender has gone, and the data is incomplete: ${sender.why}`);
  } catch (error) {
    if (error instanceof ChannelClosedException) return;
    throw error instanceof PoisonException ? new Error("the sender gave up, and the data is incomplete") : error;
  } finally {
    input.poison();
    await CNS.destroyChannelEnd(input);
  }
}
