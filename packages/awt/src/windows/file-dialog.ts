import type { ChannelOutput } from "@jcsp/lang";
import { COUNT, check, kind, oneOf, splitChannels, TEXT, type WithChannels } from "../channels/arguments.js";
import { extend, type Protocol, setting } from "../channels/protocol.js";
import { Emitter } from "../channels/wiring.js";
import { type FileEvent, stamp } from "../events/events.js";
import { create } from "../page/dom.js";
import { DialogBase } from "./dialog.js";
import type { Owner, TitleSettings, WindowMessage } from "./window.js";

/** What a configure message can set on an `ActiveFileDialog`. */
export interface FileDialogSettings extends TitleSettings {
  readonly directory: string;
  /** The name to suggest for saving. */
  readonly file: string;
  /** What to save. */
  readonly content: string | Uint8Array;
  /** The kinds of file to offer for opening, such as `".csv,image/*"`. */
  readonly accept: string;
}

/** A string is the directory, and a boolean shows or hides. */
export type FileDialogMessage = string | WindowMessage<ActiveFileDialog, FileDialogSettings>;

const CONTENT = kind<string | Uint8Array>("a string or a Uint8Array", (c) => TEXT.test(c) || c instanceof Uint8Array);

/**
 * A modal dialog that opens a file, or saves one as a download. When the user dismisses it, it sends the directory and
 * then the file's name, or `null` if it was cancelled. A page is never told a directory, so that is the one last set.
 */
export class ActiveFileDialog extends DialogBase<FileDialogMessage> {
  static readonly LOAD = "load";
  static readonly SAVE = "save";
  readonly #answers = new Emitter<string | null>();
  readonly #opened = new Emitter<FileEvent>();
  readonly #mode: "load" | "save";
  readonly #input: HTMLInputElement;
  #directory = "";
  #file: string | null = null;
  #content: string | Uint8Array | undefined;
  #maxBytes = 16 * 1024 * 1024;
  #wantsBytes = false;
  /** Counts dismissals, so that a file still being read when the user cancels is not reported. */
  #round = 0;

  constructor(
    ...args: WithChannels<FileDialogMessage, string | null, [parent?: Owner, title?: string, mode?: "load" | "save"]>
  ) {
    const [{ configure, event }, parent = null, title, mode = "load"] = splitChannels(args);
    const verb = check("ActiveFileDialog: the mode", mode, oneOf("load", "save")) === "load" ? "Open" : "Save";
    super(parent, title ?? verb, true);
    this.#mode = mode;
    this.#input = create("input", "field", { type: mode === "load" ? "file" : "text", required: "" });
    this.#input.addEventListener("input", () => this.#input.setCustomValidity(""));
    const cancel = create("button", "button", { type: "button" }, "Cancel");
    cancel.addEventListener("click", () => this.#dismiss(null));
    const form = create(
      "form",
      "file-form",
      {},
      create("label", "label", {}, mode === "load" ? "File" : "File name", this.#input),
      create("div", "actions", {}, cancel, create("button", "button", { type: "submit" }, verb)),
    );
    form.addEventListener("submit", (submission) => {
      submission.preventDefault();
      if (mode === "save") this.#save();
      else void this.#load();
    });
    this.content.append(form);
    this.setConfigureChannel(configure);
    this.wiring.connect(event, this.#answers.source);
  }

  /** Each file that is opened, with its bytes. It is sent before the directory and the name. */
  addFileEventChannel(event: ChannelOutput<FileEvent> | null): void {
    this.wiring.connect(event, this.#opened.source);
    this.#wantsBytes ||= event !== null;
  }

  /** The largest file that a file event may hold. Default 16 MiB. The dialog refuses a larger one and says why. */
  setMaxBytes(bytes: number): void {
    this.#maxBytes = check(`${this.name}: the largest size`, bytes, COUNT);
  }

  getMode(): "load" | "save" {
    return this.#mode;
  }

  getDirectory(): string {
    return this.#directory;
  }

  setDirectory(directory: string): void {
    this.#directory = check(`${this.name}: the directory`, directory, TEXT);
  }

  /** The name that was chosen, or `null` after a cancel. */
  getFile(): string | null {
    return this.#file;
  }

  /** The name to suggest for saving. */
  setFile(file: string): void {
    this.#file = check(`${this.name}: the file`, file, TEXT);
    if (this.#mode === "save") this.#input.value = file;
  }

  /** The file that was opened, if any, to read in the page. */
  getFiles(): File[] {
    return this.#file === null ? [] : Array.from(this.#input.files ?? []);
  }

  /** What Save downloads. Without it the dialog only asks for a name. */
  setContent(content: string | Uint8Array): void {
    this.#content = check(`${this.name}: the content`, content, CONTENT);
  }

  /** The kinds of file to offer for opening, such as `".csv,image/*"`. */
  setAccept(accept: string): void {
    this.#input.accept = accept;
  }

  override setVisible(visible: boolean): void {
    if (!visible) this.#round++;
    else if (!this.element.open && this.#mode === "load") {
      this.#input.value = "";
      this.#input.setCustomValidity("");
    }
    super.setVisible(visible);
  }

  /** @internal */
  override askToClose(): void {
    super.askToClose();
    this.#dismiss(null);
  }

  /** @internal */
  override protocol(): Protocol {
    const settings = {
      directory: setting(TEXT, (directory) => this.setDirectory(directory)),
      file: setting(TEXT, (file) => this.setFile(file)),
      content: setting(CONTENT, (content) => this.setContent(content)),
      accept: setting(TEXT, (accept) => this.setAccept(accept)),
    };
    return extend(super.protocol(), { string: "directory" }, settings);
  }

  async #load(): Promise<void> {
    const file = this.#input.files?.[0];
    if (file === undefined) return;
    const round = ++this.#round;
    try {
      if (this.#wantsBytes) {
        if (file.size > this.#maxBytes) throw new RangeError(`it is over ${this.#maxBytes.toLocaleString()} bytes`);
        const bytes = new Uint8Array(await file.arrayBuffer());
        if (round !== this.#round) return;
        this.#opened.emit({ ...stamp("fileOpened", this), name: file.name, type: file.type, bytes });
      }
      this.#dismiss(file.name);
    } catch (error) {
      this.#input.setCustomValidity(`${file.name} cannot be opened: ${(error as Error).message}`);
      this.#input.reportValidity();
    }
  }

  #save(): void {
    const name = this.#input.value;
    if (this.#content !== undefined) {
      const href = URL.createObjectURL(new Blob([this.#content as BlobPart]));
      create("a", "download", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }
    this.#dismiss(name);
  }

  #dismiss(file: string | null): void {
    this.#file = file;
    this.setVisible(false);
    this.#answers.emit(this.#directory);
    this.#answers.emit(file);
  }
}
