import type { ChannelOutput } from "@jcsp/lang";
import { check, NUMBER, splitChannels, TEXT, type WithChannels } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import { Emitter } from "../channels/wiring.js";
import type { ComponentSettings } from "../controls/component.js";
import { stamp, type WindowEvent } from "../events/events.js";
import { focusSource, merge } from "../events/sources.js";
import { create, idOf } from "../page/dom.js";
import { Container } from "./container.js";

/** What a configure message can set on a frame or a dialog. */
export interface TitleSettings extends ComponentSettings {
  readonly title: string;
}

/** A boolean shows or hides. */
export type WindowMessage<Target, Settings = TitleSettings> = boolean | ConfigureMessage<Target, Settings>;

/** The window that another belongs to. */
export type Owner = WindowBase<never> | null;

/** What frames, windows and dialogs share. They are parts of the page, and begin hidden. */
export abstract class WindowBase<Message, Root extends HTMLElement = HTMLElement> extends Container<Message, Root> {
  readonly #events = new Emitter<WindowEvent>();
  readonly #owner: Owner;
  /** The windows that were shown on this one's behalf, and go when it goes. */
  readonly #owned = new Set<WindowBase<never>>();
  #opened = false;

  /** @internal */
  constructor(element: Root, owner: Owner) {
    super(element, create("div", "content"));
    if (owner !== null && !(owner instanceof WindowBase)) {
      throw new TypeError(`${this.name}: the parent must be a frame, a window, a dialog or null`);
    }
    this.#owner = owner;
    element.classList.add("jcsp-surface");
    element.tabIndex = -1;
    element.hidden = true;
    element.append(this.content);
    this.setLayout("column");
  }

  getOwner(): Owner {
    return this.#owner;
  }

  addWindowEventChannel(event: ChannelOutput<WindowEvent> | null): void {
    this.wiring.connect(event, merge(this.#events.source, focusSource(this, "windowActivated", "windowDeactivated")));
  }

  /** A window that is not yet in the page goes after its owner, or else at the end of the body. */
  override setVisible(visible: boolean): void {
    if (!visible) for (const owned of this.#owned) owned.setVisible(false);
    else {
      if (this.#owner) this.#owner.#owned.add(this);
      if (this.element.parentNode === null) {
        if (this.#owner?.element.isConnected) this.#owner.element.after(this.element);
        else document.body.append(this.element);
      }
      if (!this.#opened) this.raise("windowOpened");
      this.#opened = true;
    }
    super.setVisible(visible);
  }

  /** Takes it out of the page's flow, and puts its corner this many CSS pixels from the viewport's. */
  setLocation(x: number, y: number): void {
    const inset = `${check(`${this.name}: y`, y, NUMBER)}px auto auto ${check(`${this.name}: x`, x, NUMBER)}px`;
    Object.assign(this.element.style, { position: "fixed", margin: "0", inset });
  }

  /** Removes it, and the windows it owns, from the page. Its channels go on, and it can be shown again. */
  dispose(): void {
    for (const owned of this.#owned) owned.dispose();
    if (this.#owner) this.#owner.#owned.delete(this);
    this.setVisible(false);
    this.element.remove();
    if (this.#opened) this.raise("windowClosed");
    this.#opened = false;
  }

  override getBackground(): string {
    return this.content.style.backgroundColor || super.getBackground();
  }

  /** Colours the content, and leaves the title and the menus readable. */
  override setBackground(color: string): void {
    super.setBackground(color);
    this.content.style.backgroundColor = color;
    this.element.style.backgroundColor = "";
  }

  /** @internal */
  raise(id: WindowEvent["id"]): void {
    this.#events.emit(stamp(id, this));
  }

  /** @internal */
  override protocol(): Protocol {
    return extend(super.protocol(), { boolean: "visible" }, {});
  }
}

/** A window with a title and a close button, which only asks: it sends `windowClosing` and stays open. */
export abstract class TitledWindow<Message, Root extends HTMLElement = HTMLElement> extends WindowBase<Message, Root> {
  /** @internal */ readonly titleBar: HTMLElement;
  readonly #title = create("span", "title");

  /** @internal */
  constructor(element: Root, owner: Owner, title: string) {
    super(element, owner);
    const close = create("button", "close", { type: "button", "aria-label": "Close" });
    close.addEventListener("click", () => this.askToClose());
    this.titleBar = create("div", "title-bar", {}, this.#title, close);
    element.prepend(this.titleBar);
    element.setAttribute("aria-labelledby", idOf(this.#title));
    this.setTitle(title);
  }

  getTitle(): string {
    return this.#title.textContent;
  }

  setTitle(title: string): void {
    this.#title.textContent = check(`${this.name}: the title`, title, TEXT);
  }

  /** @internal */
  askToClose(): void {
    this.raise("windowClosing");
  }

  /** @internal */
  override protocol(): Protocol {
    return extend(super.protocol(), {}, { title: setting(TEXT, (title) => this.setTitle(title)) });
  }
}

/** A window with no title, which floats over the page. */
export class ActiveWindow extends WindowBase<WindowMessage<ActiveWindow, ComponentSettings>, HTMLDivElement> {
  constructor(...args: WithChannels<WindowMessage<ActiveWindow, ComponentSettings>, WindowEvent, [parent?: Owner]>) {
    const [{ configure, event }, parent = null] = splitChannels(args);
    super(create("div", "window"), parent);
    this.setConfigureChannel(configure);
    this.addWindowEventChannel(event);
  }
}
