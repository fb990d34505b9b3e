import type { ChannelInput } from "@jcsp/lang";
import { check, type Kind, kind, TEXT } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import { create } from "../page/dom.js";
import { Component, type ComponentSettings } from "./component.js";

/** A boolean enables. `text` is the value of a form control, and the whole content of any other element. */
export type ComponentMessage<Root extends HTMLElement = HTMLElement> =
  boolean | ConfigureMessage<ActiveComponent<Root>, ComponentSettings & { readonly text: string }>;

export const ELEMENT: Kind<HTMLElement> = kind("an element", (value) => (value as Node | null)?.nodeType === 1);

/** Gives channels to an element that something else made, such as React or the page's own HTML. */
export class ActiveComponent<Root extends HTMLElement = HTMLElement> extends Component<ComponentMessage<Root>, Root> {
  /** @param element By default, a new `div`. */
  constructor(element?: Root, configure: ChannelInput<ComponentMessage<Root>> | null = null) {
    super(
      (element === undefined
        ? create("div", "component")
        : check("ActiveComponent: the first argument", element, ELEMENT)) as Root,
    );
    this.setConfigureChannel(configure);
  }

  /** @internal */
  override protocol(): Protocol {
    const property = this.element.matches("input, textarea, select") ? "value" : "textContent";
    return extend(super.protocol(), {}, { text: setting(TEXT, (text) => Reflect.set(this.element, property, text)) });
  }
}
