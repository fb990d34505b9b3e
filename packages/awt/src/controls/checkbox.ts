import { check, FLAG, splitChannels, TEXT, type WithChannels } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import { type ItemEvent, itemEvent } from "../events/events.js";
import { fromDOM } from "../events/sources.js";
import { create, defaultName } from "../page/dom.js";
import { Component, type ComponentSettings } from "./component.js";

/** A string is the label, and a boolean enables. The state is `{ checked }`. */
export type CheckboxMessage =
  | string
  | boolean
  | ConfigureMessage<ActiveCheckbox, ComponentSettings & { readonly label: string; readonly checked: boolean }>;

/** Turns checkboxes into radio buttons, of which at most one is checked. */
export class CheckboxGroup {
  /** @internal */ readonly name = defaultName(this);
  /** @internal */ readonly members: ActiveCheckbox[] = [];

  getSelectedCheckbox(): ActiveCheckbox | null {
    return this.members.find((member) => member.getState()) ?? null;
  }

  setSelectedCheckbox(checkbox: ActiveCheckbox | null): void {
    for (const member of this.members) (member.control as HTMLInputElement).checked = member === checkbox;
  }
}

/** A checkbox that sends an `ItemEvent` when the user changes it. */
export class ActiveCheckbox extends Component<CheckboxMessage, HTMLLabelElement> {
  readonly #input: HTMLInputElement;
  readonly #label: HTMLElement;
  readonly #group: CheckboxGroup | null;

  constructor(
    ...args: WithChannels<
      CheckboxMessage,
      ItemEvent,
      [label?: string, state?: boolean, group?: CheckboxGroup] | [label: string, group: CheckboxGroup, state?: boolean]
    >
  ) {
    const [{ configure, event }, label = "", second, third] = splitChannels(args);
    const [state = false, group] = second instanceof CheckboxGroup ? [third, second] : [second, third];
    if (group !== undefined && !(group instanceof CheckboxGroup)) {
      throw new TypeError("ActiveCheckbox: the group must be a CheckboxGroup");
    }
    const input = create("input", "tick", group ? { type: "radio", name: group.name } : { type: "checkbox" });
    const text = create("span", "text");
    super(create("label", "checkbox", {}, input, text), input);
    this.#input = input;
    this.#label = text;
    this.#group = group ?? null;
    group?.members.push(this);
    this.setLabel(label);
    this.setState(state as boolean);
    this.setConfigureChannel(configure);
    const changes = fromDOM(input, "change", () => itemEvent(this, this.getLabel(), input.checked));
    this.wiring.connect(event, changes);
  }

  getLabel(): string {
    return this.#label.textContent;
  }

  setLabel(label: string): void {
    this.#label.textContent = check(`${this.name}: the label`, label, TEXT);
  }

  getState(): boolean {
    return this.#input.checked;
  }

  /** Sends no event. */
  setState(checked: boolean): void {
    this.#input.checked = check(`${this.name}: the state`, checked, FLAG);
    // The browser keeps a group to one choice only once its members are in the same tree.
    if (checked) this.#group?.setSelectedCheckbox(this);
  }

  getCheckboxGroup(): CheckboxGroup | null {
    return this.#group;
  }

  /** @internal */
  override protocol(): Protocol {
    const settings = {
      label: setting(TEXT, (label) => this.setLabel(label)),
      checked: setting(FLAG, (checked) => this.setState(checked)),
    };
    return extend(super.protocol(), { string: "label" }, settings);
  }
}
