import { addAbortSignal } from "node:stream";
import { CNS } from "@jcsp/cns";
import { PoisonException } from "@jcsp/lang";
import { LinkFactory, RawNetworkMessageFilter } from "@jcsp/net";
import { interruption } from "../interrupt.js";
import { type ClientFlags, joinNetwork } from "../network/join.js";
import { remark } from "../output.js";

/** Copies standard input to the channel, and closes it. Success means that the receiver has taken every byte. */
export async function send(name: string, flags: ClientFlags): Promise<void> {
  const interrupted = interruption();
  await using node = await joinNetwork(flags, null, { signal: interrupted });
  remark(`Waiting for a receiver on ${JSON.stringify(name)}…`);
  const output = await CNS.one2net(name, { node, filter: new RawNetworkMessageFilter.FilterTX(), signal: interrupted });

  // Standard input may stay quiet for long, so a failing write is not enough to notice that the receiver has gone.
  const receiverLost = new AbortController();
  const link = await LinkFactory.getLink(output.getLocation().getNodeID(), { node });
  link.onLost((cause) => receiverLost.abort(new Error(`the receiver has gone: ${cause.message}`, { cause })));
  // An abort would wait for the receiver's answer, and the receiver may be stuck behind its own output.
  interrupted.addEventListener("abort", () => link.close("the sender was interrupted"));

  try {
    let wrote = false;
    for await (const chunk of addAbortSignal(receiverLost.signal, process.stdin)) {
      await output.write(chunk);
      wrote = true;
    }
    // The receiver must accept this sender before it closes the channel, or it could cut another's transfer short.
    if (!wrote) await output.write(new Uint8Array(0));
    await output.flush();
  } catch (error) {
    interrupted.throwIfAborted();
    receiverLost.signal.throwIfAborted();
    throw error instanceof PoisonException ? new Error("the receiver stopped before the end", { cause: error }) : error;
  }
  output.close();
}
