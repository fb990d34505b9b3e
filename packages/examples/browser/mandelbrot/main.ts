// The page only makes components and gives them network channels. The program is in explorer.ts, on the server.
import { ActiveButton, ActiveCanvas, ActiveChoice, ActiveClosingFrame, ActiveLabel } from "@jcsp/awt";
import { ActiveScrollbar, type GraphicsProtocol } from "@jcsp/awt";
import type { ProcessContext } from "@jcsp/lang";
import { NetChannel, Node } from "@jcsp/net";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { html, labelled, main, panel, styled } from "../site.js";
import { type Control, FIRST_DEPTH, MAX_DEPTH, PALETTES, SOCKET_PATH } from "./messages.js";
import { VISITS, type Visit, type Welcome } from "./messages.js";

async function explore(node: Node): Promise<void> {
  await node.init();
  const lostLinks = node.getLinkLostEventChannel();
  const welcome = NetChannel.net2one<Welcome>();
  const toCanvas = NetChannel.net2one<GraphicsProtocol>();
  const toStatus = NetChannel.net2one<string>();
  const visits = await NetChannel.one2net<Visit>(new WebSocketNodeAddress(SOCKET_PATH), VISITS);
  await visits.write({
    welcome: welcome.getLocation(),
    canvas: toCanvas.getLocation(),
    status: toStatus.getLocation(),
  });
  const explorer = await welcome.read();
  const controls = await NetChannel.any2net<Control>(explorer.controls);

  const buttons = ["Zoom in", "Zoom out", "Reset"].map((label) => new ActiveButton(null, controls, label));
  const palette = new ActiveChoice(null, controls);
  for (const name of Object.keys(PALETTES)) palette.add(name);
  const depth = new ActiveScrollbar(null, controls, "horizontal", FIRST_DEPTH, 0, 50, MAX_DEPTH);
  const status = styled("note", new ActiveLabel(toStatus, "Drawing…"));
  const canvas = styled("zoomable", styled("stage", new ActiveCanvas()));
  canvas.setAccessibleName("The Mandelbrot set. Arrow keys pan.");
  canvas.setGraphicsChannels(toCanvas, await NetChannel.one2net<unknown>(explorer.replies));
  canvas.addComponentEventChannel(controls);
  canvas.addMouseEventChannel(controls);
  canvas.addKeyEventChannel(controls);
  canvas.element.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.preventDefault());

  const closingFrame = new ActiveClosingFrame("Click to zoom in, Shift-click to zoom out, arrow keys to pan");
  const frame = closingFrame.getActiveFrame();
  const settings = [labelled("Palette", palette, "flow"), labelled("Iterations", depth, "flow")];
  frame.add(styled("toolbar", panel("flow", panel("flow", ...buttons), ...settings)));
  frame.add(canvas);
  frame.add(status);
  main.append(frame.element);
  frame.setVisible(true);

  async function linkWatcher(context: ProcessContext): Promise<never> {
    await lostLinks.read(context);
    throw new Error("the link to the server was lost");
  }
  await closingFrame.runWith([...buttons, palette, depth, status, canvas, linkWatcher]).finally(() => frame.dispose());
}

const node = Node.getInstance();
const ending = await explore(node).then(
  () => "you closed it",
  (error: Error) => error.message,
);
main.append(html("p", { role: "status" }, `The explorer has stopped: ${ending}. Reload the page to start again.`));
await node.shutdown();
