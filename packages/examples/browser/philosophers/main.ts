import { ActiveButton, ActiveCanvas, ActiveCheckbox, ActiveClosingFrame, ActiveLabel } from "@jcsp/awt";
import { ActiveScrollbar, type ComponentEvent, DisplayList, type ItemEvent } from "@jcsp/awt";
import { Channel, type ProcessContext, par, select, timeout } from "@jcsp/lang";
import { html, labelled, main, panel, styled } from "../site.js";
import { college, type Report } from "./college.js";
import { Scene } from "./scene.js";

const FRAME_MS = 16;
/** How long things take to go most of the way. */
const GLIDE_MS = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 70;

const restarts = Channel.any2one<string | ItemEvent>({ name: "restarts" });
const resizes = Channel.one2one<ComponentEvent>({ name: "resizes" });
const statusText = Channel.one2one<string>({ name: "status" });

const restart = new ActiveButton(null, restarts.out(), "Restart");
const butler = new ActiveCheckbox(null, restarts.out(), "Butler", true);
const speed = new ActiveScrollbar("horizontal", 2, 0, 1, 20);
const status = styled("note", new ActiveLabel(statusText.in()));
status.element.ariaLive = "polite";
const picture = new DisplayList();
const canvas = styled("stage", new ActiveCanvas());
canvas.setAccessibleName("Five philosophers round a table");
canvas.setPaintable(picture);
canvas.addComponentEventChannel(resizes.out());

const closingFrame = new ActiveClosingFrame("College");
const frame = closingFrame.getActiveFrame();
frame.add(styled("toolbar", panel("flow", restart, butler, labelled("Speed", speed, "flow"), status)));
frame.add(canvas);
main.append(frame.element);
frame.setVisible(true);

/** Runs one college and draws it, until the user asks for another. */
async function dinner(context: ProcessContext): Promise<void> {
  const reports = Channel.any2one<Report>({ name: "reports" });
  const dismissed = new AbortController();
  const scene = new Scene();

  async function animator(context: ProcessContext): Promise<void> {
    await statusText.out().write(butler.getState() ? "At most four may sit." : "All five may sit.", context);
    for (let drawnAt = 0; ; ) {
      const now = performance.now();
      scene.advance(1 - Math.exp((drawnAt - now) / GLIDE_MS));
      picture.set(scene.draw(canvas.getSize()));
      const tick = scene.moving && timeout(FRAME_MS);
      const got = await select({ report: reports.in(), restart: restarts.in(), resize: resizes.in(), tick }, context);
      drawnAt = tick ? now : performance.now();
      if (got.key === "restart") return dismissed.abort();
      if (got.key === "report") {
        scene.activities[got.value.seat] = got.value.activity;
        if (got.value.activity === "eating") scene.meals++;
        const stuck = scene.activities.every((activity) => activity === "one fork");
        if (stuck) await statusText.out().write("Deadlock: each holds one fork, and waits for the next.", context);
      }
    }
  }

  const table = college(reports.out(), butler.getState(), () => 1500 / speed.getValue());
  await par(table, animator, { signal: AbortSignal.any([context.signal, dismissed.signal]) }).catch((error) => {
    if (error !== dismissed.signal.reason) throw error;
  });
}

async function term(context: ProcessContext): Promise<void> {
  for (;;) await dinner(context);
}

await closingFrame.runWith([restart, butler, status, canvas, term]);
main.append(html("p", { role: "status" }, "Every process has ended. Reload the page to run it again."));
