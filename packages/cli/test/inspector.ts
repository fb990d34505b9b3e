import { fileURLToPath } from "node:url";
import { NetChannel, Node } from "@jcsp/net";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { onTestFinished } from "vitest";
import { LINK_PATH, type Meeting, type Process, type View, VISITS } from "../dist/inspect/protocol.js";
import { jcsp } from "./jcsp.js";

export const program = (name: string) => fileURLToPath(new URL(`programs/${name}`, import.meta.url));

export async function inspect(args: string[], options = {}) {
  const command = jcsp(["inspect", ...args], options);
  const [url] = await command.says(/http:\S+(?=\n)/);
  return { ...command, url, programEnded: () => command.says(/until you press Ctrl-C/) };
}

/** Visits as a page does. `until` reads views up to the first that passes. */
export async function visit(url: string) {
  const node = new Node();
  onTestFinished(() => node.shutdown());
  await node.init({ listen: false });
  const views = NetChannel.net2one<View>({ node });
  const command = await NetChannel.one2net(new WebSocketNodeAddress(url + LINK_PATH), VISITS, { node });
  await command.write(views.getLocation());
  async function until(passes: (view: View) => unknown) {
    for (;;) {
      const view = await views.read();
      if (passes(view)) return view;
    }
  }
  return { views, until, last: () => until(({ phase }) => phase === "ended") };
}

export const names = (view: View) => view.picture.parts.map(({ name }) => name);
export const part = (view: View, name: string) =>
  view.picture.parts.find((each) => each.name === name) as Omit<Meeting, "kind" | "state"> & Pick<Process, "waits">;
