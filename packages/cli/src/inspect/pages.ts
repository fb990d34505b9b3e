import { Channel } from "@jcsp/lang";
import { NetChannel, NetChannelLocation, type Node } from "@jcsp/net";
import { OverWriteOldestBuffer } from "@jcsp/util";
import { type View, VISITS } from "./protocol.js";
import type { Story } from "./story.js";

/** Keeps each page that visits up to date, until the node shuts down. */
export async function servePages(node: Node, story: Story): Promise<void> {
  for await (const page of NetChannel.numberedNet2One<unknown>(VISITS, { node })) {
    // A page is answered over its own link, or not at all.
    if (!(page instanceof NetChannelLocation && node.linkExists(page.getNodeID()))) continue;
    // It fails when the page goes, which concerns nobody else.
    servePage(node, story, page).catch(() => {});
  }
}

/** A write ends only when the page has read it, and meanwhile each view replaces the one before. */
async function servePage(node: Node, story: Story, page: NetChannelLocation): Promise<void> {
  using output = await NetChannel.one2net<View>(page, { node });
  const latest = Channel.any2one(new OverWriteOldestBuffer<View>(1));
  const offer = (): void => void latest.out().write(story.view);
  using _ = story.watch(offer);
  offer();
  for await (const view of latest.in()) {
    await output.write(view);
    if (view.phase === "ended") return;
  }
}
