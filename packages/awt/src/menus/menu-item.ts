import { check, FLAG, TEXT } from "../channels/arguments.js";
import { type ActionEvent, type ItemEvent, itemEvent, stamp } from "../events/events.js";
import { create, defaultName, setAttribute } from "../page/dom.js";
import type { Menu } from "./menu.js";
import type { MenuBar } from "./menu-bar.js";
import { MenuShortcut } from "./shortcut.js";

/** Told when a menu item is chosen. */
export type ActionListener = ((event: ActionEvent) => void) | { actionPerformed(event: ActionEvent): void };
/** Told when the user changes a checkbox menu item. */
export type ItemListener = ((event: ItemEvent) => void) | { itemStateChanged(event: ItemEvent): void };

/** An event's id is also the name of the method that hears it. */
class Listeners<Listener extends object> {
  all: readonly Listener[] = [];

  add(listener: Listener | null): void {
    if (listener) this.all = [...this.all, listener];
  }

  remove(listener: Listener | null): void {
    const last = this.all.lastIndexOf(listener as Listener);
    this.all = this.all.filter((_, index) => index !== last);
  }

  tell(event: ActionEvent | ItemEvent): void {
    for (const listener of this.all) {
      try {
        if (typeof listener === "function") (listener as (event: unknown) => void)(event);
        else (listener as Record<typeof event.id, (event: unknown) => void>)[event.id](event);
      } catch (error) {
        reportError(error);
      }
    }
  }
}

/** The item that each focusable element stands for. */
export const itemsByControl = new WeakMap<EventTarget, MenuItem>();

/** What menu bars, menus and their items share. */
export abstract class MenuComponent {
  readonly element: HTMLElement;
  /** @internal */ parent: Menu | MenuBar | null = null;
  #name = defaultName(this);

  /** @internal */
  constructor(element: HTMLElement) {
    this.element = element;
  }

  /** What events give as their `source`, and what errors call it. */
  get name(): string {
    return this.#name;
  }

  getName(): string {
    return this.#name;
  }

  setName(name: string): void {
    this.#name = check(`${this.name}: the name`, name, TEXT);
  }

  getParent(): Menu | MenuBar | null {
    return this.parent;
  }

  /** The CSS `font` that was set on it or on a parent, or `null`. */
  getFont(): string | null {
    return this.element.style.font || (this.parent?.getFont() ?? null);
  }

  setFont(font: string | null): void {
    this.element.style.font = font ?? "";
  }

  /** What `toString` puts between the brackets. */
  paramString(): string {
    return "";
  }

  /** Such as `CheckboxMenuItem[label=File,state=false]`. */
  toString(): string {
    return `${this.constructor.name}[${this.paramString()}]`;
  }
}

/** An entry in a menu. The label `"-"` makes it a separator. */
export class MenuItem extends MenuComponent {
  /** @internal The part that takes the focus. A menu has its popup beside it. */
  readonly control = create("div", "menu-item", { tabindex: "-1" });
  readonly #text = create("span", "text");
  readonly #hint = create("span", "shortcut", { "aria-hidden": "true" });
  readonly #actionListeners = new Listeners<ActionListener>();
  #label: string | null = "";
  #shortcut: MenuShortcut | null = null;
  #actionCommand: string | null = null;
  #enabled = true;

  constructor(label: string | null = "", shortcut: MenuShortcut | null = null) {
    super(create("div", "menu-entry", { role: "none" }));
    this.control.append(this.#text, this.#hint);
    this.element.append(this.control);
    itemsByControl.set(this.control, this);
    // Not by the public methods, which a subclass may override before its own fields exist.
    this.#relabel(label);
    this.#rebind(shortcut);
  }

  getLabel(): string | null {
    return this.#label;
  }

  setLabel(label: string | null): void {
    this.#relabel(label);
  }

  /** False for a separator. */
  isEnabled(): boolean {
    return this.#enabled && !this.isSeparator;
  }

  setEnabled(enabled: boolean): void {
    this.#enabled = check(`${this.name}: enabled`, enabled, FLAG);
    this.render();
  }

  /** @deprecated Use `setEnabled`. */
  enable(enabled = true): void {
    this.setEnabled(enabled);
  }

  /** @deprecated Use `setEnabled`. */
  disable(): void {
    this.setEnabled(false);
  }

  getShortcut(): MenuShortcut | null {
    return this.#shortcut;
  }

  setShortcut(shortcut: MenuShortcut | null): void {
    this.#rebind(shortcut);
  }

  deleteShortcut(): void {
    this.#rebind(null);
  }

  /** The label, unless another command has been set. */
  getActionCommand(): string {
    return this.#actionCommand ?? this.#label ?? "";
  }

  setActionCommand(command: string | null): void {
    this.#actionCommand = command === null ? null : check(`${this.name}: the action command`, command, TEXT);
  }

  addActionListener(listener: ActionListener | null): void {
    this.#actionListeners.add(listener);
  }

  removeActionListener(listener: ActionListener | null): void {
    this.#actionListeners.remove(listener);
  }

  getActionListeners(): ActionListener[] {
    return [...this.#actionListeners.all];
  }

  /** Handles an event as if the user had caused it. */
  dispatchEvent(event: ActionEvent | ItemEvent): void {
    this.processEvent(event);
  }

  override paramString(): string {
    return `label=${this.#label}${this.#shortcut ? `,shortcut=${this.#shortcut.toString()}` : ""}`;
  }

  /** Every event passes through here on its way to the listeners. */
  protected processEvent(event: ActionEvent | ItemEvent): void {
    if (event.id === "actionPerformed") this.processActionEvent(event);
  }

  /** Tells the action listeners. If there are none, the event goes to the menu that holds this item. */
  protected processActionEvent(event: ActionEvent): void {
    if (this.#actionListeners.all.length > 0) this.#actionListeners.tell(event);
    else if (this.parent instanceof MenuItem) this.parent.dispatchEvent(event);
  }

  /** @internal */
  get isSeparator(): boolean {
    return this.#label === "-";
  }

  /** @internal Whether it and all the menus above it are enabled. */
  get isAvailable(): boolean {
    return this.isEnabled() && (!(this.parent instanceof MenuItem) || this.parent.isAvailable);
  }

  /** @internal The user has chosen it. */
  choose(): void {
    this.dispatchEvent({ ...stamp("actionPerformed", this), actionCommand: this.getActionCommand() });
  }

  /** @internal Also called during construction, when a subclass's fields do not exist yet. */
  render(): void {
    const { control, isSeparator } = this;
    control.role = isSeparator ? "separator" : "menuitem";
    setAttribute(control, "tabindex", isSeparator ? null : (control.getAttribute("tabindex") ?? "-1"));
    setAttribute(control, "aria-disabled", this.#enabled || isSeparator ? null : "true");
    setAttribute(control, "aria-keyshortcuts", this.#shortcut?.toAria() ?? null);
    this.#text.textContent = isSeparator ? "" : this.#label;
    this.#hint.textContent = this.#shortcut?.toString() ?? "";
  }

  #relabel(label: string | null): void {
    this.#label = label === null ? null : check(`${this.name}: the label`, label, TEXT);
    this.render();
  }

  #rebind(shortcut: MenuShortcut | null): void {
    if (shortcut !== null && !(shortcut instanceof MenuShortcut)) {
      throw new TypeError(`${this.name}: the shortcut must be a MenuShortcut or null`);
    }
    this.#shortcut = shortcut;
    this.render();
  }
}

/** A menu item with a tick. Choosing it raises an item event, and then an action event. */
export class CheckboxMenuItem extends MenuItem {
  readonly #itemListeners = new Listeners<ItemListener>();

  constructor(label: string | null = "", state = false) {
    super(label);
    this.#tick(state);
  }

  getState(): boolean {
    return this.control.hasAttribute("data-checked");
  }

  /** Raises no event. */
  setState(state: boolean): void {
    this.#tick(state);
  }

  /** The label if it is checked, and otherwise `null`. */
  getSelectedObjects(): [string] | null {
    return this.getState() ? [this.getLabel() ?? ""] : null;
  }

  addItemListener(listener: ItemListener | null): void {
    this.#itemListeners.add(listener);
  }

  removeItemListener(listener: ItemListener | null): void {
    this.#itemListeners.remove(listener);
  }

  getItemListeners(): ItemListener[] {
    return [...this.#itemListeners.all];
  }

  override paramString(): string {
    return `${super.paramString()},state=${this.getState()}`;
  }

  protected override processEvent(event: ActionEvent | ItemEvent): void {
    if (event.id === "itemStateChanged") this.processItemEvent(event);
    else super.processEvent(event);
  }

  /** Tells the item listeners. */
  protected processItemEvent(event: ItemEvent): void {
    this.#itemListeners.tell(event);
  }

  /** @internal */
  override choose(): void {
    this.setState(!this.getState());
    this.dispatchEvent(itemEvent(this, this.getLabel() ?? "", this.getState()));
    super.choose();
  }

  /** @internal */
  override render(): void {
    super.render();
    if (!this.isSeparator) this.control.role = "menuitemcheckbox";
    this.control.ariaChecked = this.isSeparator ? null : String(this.control.hasAttribute("data-checked"));
  }

  #tick(state: boolean): void {
    this.control.toggleAttribute("data-checked", check(`${this.name}: the state`, state, FLAG));
    this.render();
  }
}
