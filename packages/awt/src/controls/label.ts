import type { ChannelInput } from "@jcsp/lang";
import { check, isChannelArgument, oneOf, TEXT } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import { create, idOf } from "../page/dom.js";
import { Component, type ComponentSettings } from "./component.js";

/** A string is the text, and a boolean enables. */
export type LabelMessage =
  string | boolean | ConfigureMessage<ActiveLabel, ComponentSettings & { readonly text: string }>;

/** Where text stands on its line. */
export type Alignment = "left" | "center" | "right";

export const ALIGNMENT = oneOf<Alignment>("left", "center", "right");

/** A line of text. */
export class ActiveLabel extends Component<LabelMessage, HTMLLabelElement> {
  static readonly LEFT = "left";
  static readonly CENTER = "center";
  static readonly RIGHT = "right";

  constructor(text?: string, alignment?: Alignment);
  constructor(configure: ChannelInput<LabelMessage> | null, text?: string, alignment?: Alignment);
  constructor(...args: unknown[]) {
    const [configure, text = "", alignment] = isChannelArgument(args[0]) ? args : [null, ...args];
    super(create("label", "label"));
    this.setText(text as string);
    if (alignment !== undefined) this.setAlignment(alignment as Alignment);
    this.setConfigureChannel(configure as ChannelInput<LabelMessage> | null);
  }

  getText(): string {
    return this.element.textContent;
  }

  setText(text: string): void {
    this.element.textContent = check(`${this.name}: the text`, text, TEXT);
  }

  setAlignment(alignment: Alignment): void {
    this.element.style.textAlign = check(`${this.name}: the alignment`, alignment, ALIGNMENT);
  }

  /** Makes this the name of a control: screen readers read it, and a click on it focuses the control. */
  setLabelFor(component: Component<never>): void {
    this.element.htmlFor = idOf(component.control);
  }

  /** @internal */
  override protocol(): Protocol {
    return extend(super.protocol(), { string: "text" }, { text: setting(TEXT, (text) => this.setText(text)) });
  }
}
