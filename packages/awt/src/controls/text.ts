import { COUNT, check, FLAG, kind, splitChannels, TEXT, type WithChannels } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import type { Source } from "../channels/wiring.js";
import { fromDOM } from "../events/sources.js";
import { create } from "../page/dom.js";
import { Component, type ComponentSettings } from "./component.js";

/** What a configure message can set on a text component. */
export interface TextSettings extends ComponentSettings {
  readonly text: string | number;
  readonly append: string | number;
  readonly editable: boolean;
}

/** A string or a number replaces the text of a field, and is appended to an area. A boolean enables. */
export type TextMessage<Target> = string | number | boolean | ConfigureMessage<Target, TextSettings>;

/** The arguments of a text field's constructor. */
export type TextFieldArguments<Target> = WithChannels<TextMessage<Target>, string, [text?: string, columns?: number]>;

/** The arguments of a text area's constructor. */
export type TextAreaArguments<Target> = WithChannels<
  TextMessage<Target>,
  string,
  [text?: string, rows?: number, columns?: number]
>;

const PRINTABLE = kind<string | number>(
  "a string or a number",
  (value) => TEXT.test(value) || typeof value === "number",
);

/** What the four text components share. Changes made by these methods send no event. */
export abstract class TextComponent<Message, Root extends HTMLInputElement | HTMLTextAreaElement> extends Component<
  Message,
  Root
> {
  getText(): string {
    return this.element.value;
  }

  setText(text: string): void {
    this.element.value = check(`${this.name}: the text`, text, TEXT);
  }

  /** Keeps the caret where it is. If the end of the text was in view, it stays in view. */
  append(text: string): void {
    const { element } = this;
    const following = element.scrollHeight - element.scrollTop - element.clientHeight < 4;
    const end = element.value.length;
    element.setRangeText(check(`${this.name}: the text`, text, TEXT), end, end);
    if (following) element.scrollTop = element.scrollHeight;
  }

  isEditable(): boolean {
    return !this.element.readOnly;
  }

  setEditable(editable: boolean): void {
    this.element.readOnly = !editable;
  }

  selectAll(): void {
    this.element.select();
  }

  /** @internal */
  override protocol(): Protocol {
    const bare = this.element.localName === "textarea" ? "append" : "text";
    const settings = {
      text: setting(PRINTABLE, (text) => this.setText(String(text))),
      append: setting(PRINTABLE, (text) => this.append(String(text))),
      editable: setting(FLAG, (editable) => this.setEditable(editable)),
    };
    return extend(super.protocol(), { string: bare, number: bare }, settings);
  }
}

type AnyText = TextComponent<never, HTMLInputElement | HTMLTextAreaElement>;

/** The arguments after the text are the columns of a field, or the rows and columns of an area. */
function build(
  component: AnyText,
  args: WithChannels<unknown, string, [text?: string, first?: number, second?: number]>,
  source: Source<string>,
): void {
  const [{ configure, event }, text = "", ...counts] = splitChannels(args);
  const sizes = component.element.localName === "textarea" ? ["rows", "cols"] : ["size"];
  sizes.forEach((attribute, index) => {
    const count = check(`${component.name}: ${attribute === "rows" ? "rows" : "columns"}`, counts[index] ?? 0, COUNT);
    if (count > 0) component.element.setAttribute(attribute, String(count));
  });
  component.setText(text);
  component.wiring.setConfigure(configure);
  component.wiring.connect(event, source);
}

const newField = (): HTMLInputElement => create("input", "field", { type: "text" });
const newArea = (): HTMLTextAreaElement => create("textarea", "field", { rows: "4" });
const edits = ({ element }: AnyText): Source<string> => fromDOM(element, "input", () => element.value);

/** A line of text that sends the whole of it after each edit. */
export class ActiveTextField extends TextComponent<TextMessage<ActiveTextField>, HTMLInputElement> {
  constructor(...args: TextFieldArguments<ActiveTextField>) {
    super(newField());
    build(this, args, edits(this));
  }
}

/** Several lines of text, all of which are sent after each edit. */
export class ActiveTextArea extends TextComponent<TextMessage<ActiveTextArea>, HTMLTextAreaElement> {
  constructor(...args: TextAreaArguments<ActiveTextArea>) {
    super(newArea());
    build(this, args, edits(this));
  }
}

/** A text component that sends its text when the user has finished, and then rests for a moment to show that it has. */
export abstract class TextEnterComponent<
  Message,
  Root extends HTMLInputElement | HTMLTextAreaElement,
> extends TextComponent<Message, Root> {
  #disableTime = 500;

  /** How many milliseconds it refuses input for after sending. Default 500. It keeps the focus meanwhile. */
  setDisableTime(milliseconds: number): void {
    this.#disableTime = check(`${this.name}: the disable time`, milliseconds, COUNT);
  }

  /** @internal */
  entries(...keys: string[]): Source<string> {
    const element: HTMLElement = this.element;
    return (emit, signal) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const wake = (): void => {
        clearTimeout(timer);
        timer = undefined;
        element.removeAttribute("data-resting");
      };
      const onKey = (event: KeyboardEvent): void => {
        if (!keys.includes(event.key) || event.isComposing) return;
        event.preventDefault();
        if (timer !== undefined) return;
        emit(this.getText());
        if (this.#disableTime === 0) return;
        element.setAttribute("data-resting", "");
        timer = setTimeout(wake, this.#disableTime);
      };
      const onEdit = (event: Event): void => {
        if (timer !== undefined) event.preventDefault();
      };
      element.addEventListener("keydown", onKey, { signal });
      element.addEventListener("beforeinput", onEdit, { signal });
      signal.addEventListener("abort", wake);
    };
  }
}

/** A line of text that is sent on Enter or Escape. */
export class ActiveTextEnterField extends TextEnterComponent<TextMessage<ActiveTextEnterField>, HTMLInputElement> {
  constructor(...args: TextFieldArguments<ActiveTextEnterField>) {
    super(newField());
    build(this, args, this.entries("Enter", "Escape"));
  }

  /** Itself: there is no inner field. */
  getActiveTextField(): this {
    return this;
  }
}

/** Lines of text that are sent on Escape. */
export class ActiveTextEnterArea extends TextEnterComponent<TextMessage<ActiveTextEnterArea>, HTMLTextAreaElement> {
  constructor(...args: TextAreaArguments<ActiveTextEnterArea>) {
    super(newArea());
    build(this, args, this.entries("Escape"));
  }

  /** Itself: there is no inner area. */
  getActiveTextArea(): this {
    return this;
  }
}
