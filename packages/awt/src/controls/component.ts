import type { ChannelInput, ChannelOutput, WaitOptions } from "@jcsp/lang";
import { COLOR, check, FLAG, kind, NUMBER, TEXT } from "../channels/arguments.js";
import { type Protocol, setting } from "../channels/protocol.js";
import { Wiring } from "../channels/wiring.js";
import type { ComponentEvent, Dimension, FocusEvent, KeyEvent, MouseEvent } from "../events/events.js";
import { componentSource, focusSource, fromDOM, keySource, motionSource, mouseSource } from "../events/sources.js";
import { defaultName, setAttribute } from "../page/dom.js";

/** The settings that every component's configure channel takes. */
export interface ComponentSettings {
  readonly enabled: boolean;
  readonly visible: boolean;
  /** A CSS colour. */
  readonly background: string;
  /** A CSS colour. */
  readonly foreground: string;
  readonly size: Dimension;
  readonly accessibleName: string;
  readonly focus: true;
}

const SIZE = kind<Dimension>("{ width, height }", (value) => {
  const { width, height } = Object(value) as Dimension;
  return NUMBER.test(width) && NUMBER.test(height);
});

/** The component that each element belongs to. */
export const components = new WeakMap<Node, Component<never>>();

/** What all components share: an element, the channels that serve it, and a process that runs them. */
export abstract class Component<Message, Root extends HTMLElement = HTMLElement> implements Disposable {
  /** Put it anywhere in the page. */
  readonly element: Root;
  /** @internal The part that takes the focus and can be disabled. */
  readonly control: HTMLElement;
  /** @internal */ readonly wiring: Wiring;
  #name = defaultName(this);

  /** @internal */
  constructor(element: Root, control: HTMLElement = element) {
    this.element = element;
    this.control = control;
    this.wiring = new Wiring(this, () => this.protocol());
    components.set(element, this);
  }

  /** What events give as their `source`, and what errors call the component. */
  get name(): string {
    return this.#name;
  }

  getName(): string {
    return this.#name;
  }

  setName(name: string): void {
    this.#name = check(`${this.name}: the name`, name, TEXT);
  }

  /**
   * Serves the component's channels until one is closed or poisoned, `null` is sent, or `stop` is called. Then its
   * listeners are removed and its unread events discarded. With no channel it returns at once. It can be run again.
   *
   * On abort: ends in the same way, leaves the channels open, and rejects with the signal's reason.
   */
  run(options?: WaitOptions): Promise<void> {
    return this.wiring.run(options);
  }

  /** Ends the component, running or not, and leaves its channels open and its element in the page. */
  stop(): void {
    this.wiring.stop();
  }

  [Symbol.dispose](): void {
    this.stop();
  }

  /** Not allowed while the component is running. */
  setConfigureChannel(configure: ChannelInput<Message> | null): void {
    this.wiring.setConfigure(configure);
  }

  /** Shown, hidden, resized and moved. */
  addComponentEventChannel(event: ChannelOutput<ComponentEvent> | null): void {
    this.wiring.connect(event, componentSource(this));
  }

  /** Focus gained and lost. It makes the component focusable. */
  addFocusEventChannel(event: ChannelOutput<FocusEvent> | null): void {
    this.wiring.connect(event, focusSource(this, "focusGained", "focusLost"));
    if (event) this.#makeFocusable();
  }

  /** Keys pressed, typed and released. It makes the component focusable. */
  addKeyEventChannel(event: ChannelOutput<KeyEvent> | null): void {
    this.wiring.connect(event, keySource(this));
    if (event) this.#makeFocusable();
  }

  /** Presses, releases, clicks, entries and exits, by mouse, pen or finger. */
  addMouseEventChannel(event: ChannelOutput<MouseEvent> | null): void {
    this.wiring.connect(event, mouseSource(this));
  }

  /** Moves and drags. A drag is followed outside the component. */
  addMouseMotionEventChannel(event: ChannelOutput<MouseEvent> | null): void {
    this.wiring.connect(event, motionSource(this));
  }

  /**
   * Sends what `describe` makes of each DOM event of this `type`, unless that is `undefined`. It is called during the
   * event, so it may call `preventDefault`.
   */
  addDOMEventChannel<Type extends string, T>(
    type: Type,
    event: ChannelOutput<T> | null,
    describe: (event: Type extends keyof HTMLElementEventMap ? HTMLElementEventMap[Type] : Event) => T | undefined,
  ): void {
    if (typeof describe !== "function") throw new TypeError(`${this.name}: addDOMEventChannel needs a function last`);
    this.wiring.connect(event, fromDOM(this.element, type, describe as (event: Event) => T | undefined));
  }

  /** How many events have been lost because too many were unread. */
  getDroppedEventCount(): number {
    return this.wiring.dropped;
  }

  isEnabled(): boolean {
    return !this.control.matches(":disabled, [aria-disabled=true]");
  }

  setEnabled(enabled: boolean): void {
    if ("disabled" in this.control) this.control.disabled = !enabled;
    else setAttribute(this.control, "aria-disabled", enabled ? null : "true");
  }

  isVisible(): boolean {
    return !this.element.hidden;
  }

  setVisible(visible: boolean): void {
    this.element.hidden = !visible;
  }

  getSize(): Dimension {
    return { width: this.element.offsetWidth, height: this.element.offsetHeight };
  }

  setSize(width: number, height: number): void {
    check(`${this.name}: the size`, { width, height }, SIZE);
    Object.assign(this.element.style, { width: `${width}px`, height: `${height}px` });
  }

  getBackground(): string {
    return getComputedStyle(this.element).backgroundColor || this.element.style.backgroundColor;
  }

  setBackground(color: string): void {
    this.element.style.backgroundColor = check(`${this.name}: the background`, color, COLOR);
  }

  setForeground(color: string): void {
    this.element.style.color = check(`${this.name}: the foreground`, color, COLOR);
  }

  /** @param font A CSS `font` value, such as `"bold 16px serif"`. */
  setFont(font: string): void {
    this.element.style.font = font;
  }

  /** What a screen reader calls a component that has no visible label. */
  setAccessibleName(name: string): void {
    this.control.setAttribute("aria-label", name);
  }

  requestFocus(): void {
    this.#makeFocusable();
    this.control.focus();
  }

  /** @internal */
  protocol(): Protocol {
    return {
      bare: { boolean: "enabled" },
      settings: {
        enabled: setting(FLAG, (enabled) => this.setEnabled(enabled)),
        background: setting(COLOR, (color) => this.setBackground(color)),
        foreground: setting(COLOR, (color) => this.setForeground(color)),
        size: setting(SIZE, ({ width, height }) => this.setSize(width, height)),
        accessibleName: setting(TEXT, (name) => this.setAccessibleName(name)),
        visible: setting(FLAG, (visible) => this.setVisible(visible)),
        focus: setting(
          kind("true", (value) => value === true),
          () => this.requestFocus(),
        ),
      },
    };
  }

  #makeFocusable(): void {
    if (this.control.tabIndex < 0 && !this.control.hasAttribute("tabindex")) this.control.tabIndex = 0;
  }
}
