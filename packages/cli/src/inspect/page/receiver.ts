import { type ChannelOutput, CSTimer, select } from "@jcsp/lang";
import { NetChannel, type NetChannelLocation, Node } from "@jcsp/net";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { LINK_PATH, type View, VISITS } from "../protocol.js";

const RETRY_DELAY = 1000;

/**
 * Passes on the command's views until the last, and `null` when the link is lost. A link that has worked is dialled
 * again, since a browser may freeze a hidden page for longer than the heartbeat allows.
 */
export async function receiveViews(views: ChannelOutput<View | null>): Promise<void> {
  for (let worked = true; worked; await new CSTimer().sleep(RETRY_DELAY)) {
    worked = false;
    try {
      for await (const view of visit()) {
        worked = true;
        await views.write(view);
        if (view.phase === "ended") return;
      }
    } catch {
      // Whatever the cause, the page can only say that it is disconnected.
    }
    await views.write(null);
  }
}

async function* visit(): AsyncGenerator<View> {
  await using node = new Node();
  await node.init();
  const lost = node.getLinkLostEventChannel();
  const input = NetChannel.net2one<View>({ node });
  const address = new WebSocketNodeAddress(new URL(LINK_PATH, location.href));
  const command = await NetChannel.one2net<NetChannelLocation>(address, VISITS, { node });
  await command.write(input.getLocation());
  for (;;) {
    const got = await select({ view: input, lost }, { priority: true });
    if (got.key === "lost") return;
    yield got.value;
  }
}
