import { check, FLAG, splitChannels, type WithChannels } from "../channels/arguments.js";
import type { WindowEvent } from "../events/events.js";
import { create } from "../page/dom.js";
import { type Owner, TitledWindow, type WindowMessage } from "./window.js";

/** What the two dialogs share: a native `dialog`, which Escape asks to close. */
export abstract class DialogBase<Message> extends TitledWindow<Message, HTMLDialogElement> {
  #modal = false;

  /** @internal */
  constructor(owner: Owner, title: string, modal: boolean) {
    super(create("dialog", "dialog"), owner, title);
    this.setModal(modal);
    // The browser lets a page refuse its `cancel` event only once in a row, but the key every time.
    this.element.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || event.defaultPrevented || event.isComposing) return;
      event.preventDefault();
      this.askToClose();
    });
    this.element.addEventListener("cancel", (event) => {
      // A file input's `cancel` bubbles.
      if (event.target !== this.element) return;
      event.preventDefault();
      this.askToClose();
    });
    this.element.addEventListener("close", () => {
      if (!this.element.open) this.setVisible(false);
    });
  }

  isModal(): boolean {
    return this.#modal;
  }

  /** Takes effect when the dialog is next shown. */
  setModal(modal: boolean): void {
    this.#modal = check(`${this.name}: modal`, modal, FLAG);
  }

  /** Returns at once, even for a modal dialog. Hiding it gives the focus back. */
  override setVisible(visible: boolean): void {
    const { element } = this;
    if (!visible) element.close();
    super.setVisible(visible);
    if (!visible || element.open) return;
    if (this.#modal) element.showModal();
    else element.show();
    // Left to itself the browser would choose the close button.
    if (element.querySelector("[autofocus]")) return;
    this.content.querySelector<HTMLElement>(":is(input, select, textarea, button):enabled:not([hidden])")?.focus();
  }
}

/** A dialog. A modal one keeps the rest of the page from taking input. */
export class ActiveDialog extends DialogBase<WindowMessage<ActiveDialog>> {
  constructor(
    ...args: WithChannels<
      WindowMessage<ActiveDialog>,
      WindowEvent,
      [parent?: Owner, title?: string, modal?: boolean] | [parent: Owner, modal: boolean]
    >
  ) {
    const [{ configure, event }, parent = null, second = "", third = false] = splitChannels(args);
    super(parent, typeof second === "boolean" ? "" : second, typeof second === "boolean" ? second : third);
    this.setConfigureChannel(configure);
    this.addWindowEventChannel(event);
  }
}
