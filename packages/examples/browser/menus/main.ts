import { ActiveCheckboxMenuItem, ActiveClosingFrame, ActiveMenuItem, ItemEvent, Menu, MenuBar } from "@jcsp/awt";
import { Channel, type ProcessContext } from "@jcsp/lang";
import { OverWriteOldestBuffer } from "@jcsp/util";
import { html, logArea, main } from "../site.js";

const FILE_OPTIONS = ["Hello World", "Rocket Science", "CSP", "Monitors", "Ignore Me", "Goodbye World"];
const LANGUAGES = ["occam-pi", "Java", "Smalltalk", "Algol-60", "Pascal", "Haskell", "SML", "Lisp"];

const fileEvents = Channel.any2one(new OverWriteOldestBuffer<string>(10));
const languageEvents = Channel.any2one(new OverWriteOldestBuffer<ItemEvent>(10));
const lines = Channel.any2one<string>();

const menuBar = new MenuBar();
const fileMenu = menuBar.add(new Menu("File"));
const languageMenu = menuBar.add(new Menu("Language"));
const items = [
  ...FILE_OPTIONS.map((label) => fileMenu.add(new ActiveMenuItem(null, fileEvents.out(), label))),
  ...LANGUAGES.map((label) => languageMenu.add(new ActiveCheckboxMenuItem(null, languageEvents.out(), label))),
];

const closingFrame = new ActiveClosingFrame("ActiveCheckboxMenuItem Example");
const frame = closingFrame.getActiveFrame();
const log = frame.add(logArea(lines.in(), 14));
log.element.placeholder = "Choose something from a menu.";
frame.setMenuBar(menuBar);
frame.setSize(560, 400);
frame.setBackground("light-dark(#dcf5e7, #12291f)");
main.append(frame.element);
frame.setVisible(true);

async function fileReader(context: ProcessContext): Promise<void> {
  for await (const option of fileEvents.in().values(context)) {
    await lines.out().write(`File: ${option} selected\n`, context);
    if (option === FILE_OPTIONS.at(-1)) break;
  }
  // Each close ends the processes on that channel. Once all have ended, the frame goes.
  for (const channel of [fileEvents, languageEvents, lines]) channel.in().close();
}

async function languageReader(context: ProcessContext): Promise<void> {
  for await (const { item, stateChange } of languageEvents.in().values(context)) {
    const change = stateChange === ItemEvent.SELECTED ? "selected" : "deselected";
    await lines.out().write(`Language: ${item} ${change}\n`, context);
  }
}

await closingFrame.runWith([...items, log, fileReader, languageReader]);
main.append(html("p", { role: "status" }, "Every process has ended. Reload the page to run it again."));
