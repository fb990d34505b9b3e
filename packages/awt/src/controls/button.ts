import type { ChannelOutput } from "@jcsp/lang";
import { check, splitChannels, TEXT, type WithChannels } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import { fromDOM } from "../events/sources.js";
import { create } from "../page/dom.js";
import { Component, type ComponentSettings } from "./component.js";

/** A string is the label, and a boolean enables. */
export type ButtonMessage =
  string | boolean | ConfigureMessage<ActiveButton, ComponentSettings & { readonly label: string }>;

/** A button that sends its action command, by default its label, when it is pressed. */
export class ActiveButton extends Component<ButtonMessage, HTMLButtonElement> {
  #actionCommand: string | null = null;

  constructor(...args: WithChannels<ButtonMessage, string, [label?: string]>) {
    const [{ configure, event }, label = ""] = splitChannels(args);
    super(create("button", "button", { type: "button" }));
    this.setLabel(label);
    this.setConfigureChannel(configure);
    this.addEventChannel(event);
  }

  /** Adds another channel that is told of each press. */
  addEventChannel(event: ChannelOutput<string> | null): void {
    const presses = fromDOM(this.element, "click", () => this.getActionCommand());
    this.wiring.connect(event, presses);
  }

  getLabel(): string {
    return this.element.textContent;
  }

  setLabel(label: string): void {
    this.element.textContent = check(`${this.name}: the label`, label, TEXT);
  }

  getActionCommand(): string {
    return this.#actionCommand ?? this.getLabel();
  }

  setActionCommand(command: string | null): void {
    this.#actionCommand = command;
  }

  /** @internal */
  override protocol(): Protocol {
    return extend(super.protocol(), { string: "label" }, { label: setting(TEXT, (label) => this.setLabel(label)) });
  }
}
