import * as awt from "@jcsp/awt";
import { Channel, type CSProcess, Parallel, type ProcessContext } from "@jcsp/lang";
import { html, labelled, logArea, main, panel, styled } from "../site.js";
import { sketchpad } from "./sketchpad.js";

/** Nearly every component writes here, and one process reads. */
const events = Channel.any2one<string | number | null | awt.ItemEvent | awt.WindowEvent>({ name: "events" });
const lines = Channel.one2one<string>({ name: "log" });
const out = events.out();
const processes: CSProcess[] = [];

function run<T extends CSProcess>(process: T): T {
  processes.push(process);
  return process;
}

function card(title: string, ...children: awt.Child[]): awt.ActiveFrame {
  const frame = run(new awt.ActiveFrame(null, out, title));
  frame.setName(title);
  for (const child of children) frame.add(child);
  return frame;
}

const button = (label: string): awt.ActiveButton => run(new awt.ActiveButton(null, out, label));

function menus(): awt.MenuBar {
  const bar = new awt.MenuBar();
  const file = bar.add(run(new awt.ActiveMenu(null, out, "File")));
  file.add(new awt.MenuItem("Open…", new awt.MenuShortcut("o")));
  const recent = file.add(new awt.Menu("Recent"));
  for (const name of ["commstime.ts", "farm.ts", "sieve.ts"]) recent.add(name);
  file.addSeparator();
  file.add(new awt.MenuItem("Save…", new awt.MenuShortcut("s")));
  file.add(new awt.MenuItem("Print")).setEnabled(false);
  const view = bar.add(new awt.Menu("View"));
  view.add(run(new awt.ActiveCheckboxMenuItem(null, out, "Line numbers", true)));
  view.add(run(new awt.ActiveCheckboxMenuItem(null, out, "Word wrap")));
  bar.setHelpMenu(new awt.Menu("Help"));
  bar.getHelpMenu()?.add(run(new awt.ActiveMenuItem(null, out, "About")));
  return bar;
}

function player(): awt.ActivePanel {
  const presses = Channel.one2oneArray<string>(2);
  const configures = Channel.one2oneArray<string | boolean>(2);
  const labels = [["Play", "Pause", "Resume"], ["Stop"]];
  const stopped = new awt.ActiveButtonState([0, 0], [true, false], [1, 0]);
  const playing = new awt.ActiveButtonState([1, 0], [true, true], [2, 0]);
  const paused = new awt.ActiveButtonState([2, 0], [true, true], [1, 0]);
  const [inputs, outputs] = [Channel.getInputArray(presses), Channel.getOutputArray(configures)];
  run(new awt.ActiveButtonControl(inputs, outputs, out, labels, [stopped, playing, paused], 0));
  const [play, stop] = presses.map((press, i) => run(new awt.ActiveButton(configures[i]?.in() ?? null, press.out())));
  return panel("flow", styled("jcsp-primary", play as awt.ActiveButton), stop as awt.ActiveButton);
}

function choices(): awt.Child[] {
  const group = new awt.CheckboxGroup();
  const radios = ["Fair", "Priority"].map((label, i) => run(new awt.ActiveCheckbox(null, out, label, i === 0, group)));
  const choice = run(new awt.ActiveChoice(null, out));
  for (const kind of ["one2one", "any2one", "one2any", "any2any"]) choice.add(kind);
  const list = run(new awt.ActiveList(null, out, 4));
  for (const name of ["Numbers", "Squares", "Fibonacci", "Integrate", "Pairs", "Delta"]) list.add(name);
  list.select(1);
  list.addItemEventChannel(out);
  return [
    panel("flow", run(new awt.ActiveCheckbox(null, out, "Buffered", true)), ...radios),
    labelled("Choice", choice),
    labelled("List", list),
    labelled("Scrollbar", run(new awt.ActiveScrollbar(null, out, "horizontal", 40))),
  ];
}

function scrollPane(): awt.ActiveScrollPane {
  const pane = new awt.ActiveScrollPane();
  pane.setAccessibleName("Scroll pane");
  pane.element.style.height = "112px";
  pane.add(new awt.ActiveLabel(Array.from({ length: 12 }, (_, i) => `${i + 1} squared is ${(i + 1) ** 2}`).join("\n")));
  return pane;
}

const text = card(
  "Menus and text",
  labelled("Text field", run(new awt.ActiveTextField(null, out, "Sends every edit"))),
  labelled("Enter field", run(new awt.ActiveTextEnterField(null, out, "Sends on Enter"))),
  labelled("Text area", run(new awt.ActiveTextArea(null, out, "Sends every edit", 2))),
  labelled("Enter area", run(new awt.ActiveTextEnterArea(null, out, "Sends on Escape", 2))),
);
text.setMenuBar(menus());

const sketch = run(sketchpad());
const windows = card("Windows", panel("flow", ...["Dialog", "Window", "Open…", "Save…"].map(button)));
const columns = [
  [text, card("Scroll pane", scrollPane())],
  [card("Choices", ...choices()), card("Button control", player()), windows],
  [card("Canvas", styled("inset", sketch.canvas)), card("Events", run(logArea(lines.in(), 8)))],
];
const elements = columns.map((frames) => html("div", {}, ...frames.map((frame) => frame.element)));
main.append(html("div", { className: "columns" }, ...elements));
for (const frame of columns.flat()) frame.setVisible(true);

const dialog = run(new awt.ActiveDialog(null, out, windows, "A modal dialog", true));
dialog.add(new awt.ActiveLabel("The rest of the page waits, but its processes go on."));
dialog.add(panel("flow", styled("jcsp-primary", button("Done"))));
const floating = run(new awt.ActiveWindow(null, out, windows));
floating.add(panel("flow", new awt.ActiveLabel("A window has no title bar."), button("Done")));
const opener = run(new awt.ActiveFileDialog(null, out, windows, "Open a file"));
const saver = run(new awt.ActiveFileDialog(null, out, windows, "Save a file", awt.ActiveFileDialog.SAVE));
saver.setFile("greeting.txt");
saver.setContent("Hello World\n");
dialog.setName("Dialog");
floating.setName("Window");

const OPENED_BY = new Map<unknown, awt.WindowBase<never>>([
  ["Dialog", dialog],
  ["About", dialog],
  ["Window", floating],
  ["Open…", opener],
  ["Save…", saver],
]);

async function gallery(context: ProcessContext): Promise<void> {
  for await (const event of events.in().values(context)) {
    OPENED_BY.get(event)?.setVisible(true);
    let line = JSON.stringify(event);
    if (event === "Done") for (const window of [dialog, floating]) window.setVisible(false);
    else if (typeof event === "object" && event !== null) {
      if (event.id === "windowActivated" || event.id === "windowDeactivated") continue;
      line = "item" in event ? `${event.item}: ${event.stateChange}` : `${event.source}: ${event.id}`;
      if (event.id === "windowClosing" && event.source === dialog.name) dialog.setVisible(false);
    }
    await lines.out().write(`${line}\n`, context);
  }
}

await new Parallel([...processes, gallery]).run();
