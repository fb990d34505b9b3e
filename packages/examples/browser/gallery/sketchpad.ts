import { ActiveCanvas, DisplayList, GraphicsCommand as G, type MouseEvent } from "@jcsp/awt";
import { Channel, type ProcessContext, par } from "@jcsp/lang";

const SAMPLER = [
  G.SetColor("var(--jcsp-accent)"),
  G.FillRoundRect(20, 20, 56, 56, 20, 20),
  G.SetColor("#14b8a6"),
  G.FillOval(92, 20, 56, 56),
  G.SetColor("#f59e0b"),
  G.FillArc(164, 20, 56, 56, 35, 290),
  G.SetColor("#f43f5e"),
  G.FillPolygon([228, 258, 288], [74, 22, 74]),
  G.SetColor("var(--jcsp-muted)"),
  G.DrawString("Drag to draw. Double-click to clear.", 20, 106),
  G.SetColor("var(--jcsp-text)"),
  G.SetLineWidth(2),
];

/** A canvas, and the process that turns drags on it into lines. */
export function sketchpad(): { canvas: ActiveCanvas; run(context: ProcessContext): Promise<void> } {
  const mouse = Channel.one2one<MouseEvent>();
  const picture = new DisplayList();
  const canvas = new ActiveCanvas();
  canvas.setAccessibleName("Sketchpad");
  canvas.element.style.height = "190px";
  canvas.setPaintable(picture);
  canvas.addMouseEventChannel(mouse.out());
  canvas.addMouseMotionEventChannel(mouse.out());
  picture.set(SAMPLER);

  async function pen(context: ProcessContext): Promise<void> {
    let last = { x: 0, y: 0 };
    for await (const event of mouse.in().values(context)) {
      if (event.id === "mouseDragged") picture.extend(G.DrawLine(last.x, last.y, event.x, event.y));
      if (event.clickCount === 2) picture.set([G.Clear(), ...SAMPLER]);
      if (event.id === "mouseDragged" || event.id === "mousePressed") last = event;
    }
  }
  return { canvas, run: (context) => par(canvas, pen, context) };
}
