/** What every event has. Events are plain data, so they can travel over a network channel. */
export interface AWTEvent<Id extends string = string> {
  readonly id: Id;
  /** The name of the component that raised it. */
  readonly source: string;
  /** Milliseconds since the epoch. */
  readonly when: number;
}

/** Which modifier keys were down. */
export interface Modifiers {
  readonly shiftKey: boolean;
  readonly ctrlKey: boolean;
  readonly altKey: boolean;
  readonly metaKey: boolean;
}

/** In CSS pixels. */
export interface Dimension {
  readonly width: number;
  readonly height: number;
}

/** A menu item was chosen. */
export interface ActionEvent extends AWTEvent<"actionPerformed"> {
  readonly actionCommand: string;
}
/** AWT's names for the values in an `ActionEvent`. */
export const ActionEvent = { ACTION_PERFORMED: "actionPerformed" } as const;

/** The user selected or deselected something. */
export interface ItemEvent extends AWTEvent<"itemStateChanged"> {
  /** Its label or text. */
  readonly item: string;
  /** Its place in a choice or a list. */
  readonly index?: number;
  readonly stateChange: "selected" | "deselected";
}
/** AWT's names for the values in an `ItemEvent`. */
export const ItemEvent = {
  ITEM_STATE_CHANGED: "itemStateChanged",
  SELECTED: "selected",
  DESELECTED: "deselected",
} as const;

/** A key has been pressed, typed or released. */
export interface KeyEvent extends AWTEvent<(typeof KeyEvent)[keyof typeof KeyEvent]>, Modifiers {
  /** What the key means, as the DOM spells it: `"a"`, `"Enter"`. */
  readonly key: string;
  /** Where the key is, as the DOM spells it: `"KeyA"`. */
  readonly code: string;
  readonly repeat: boolean;
}
/** AWT's names for the values in a `KeyEvent`. */
export const KeyEvent = { KEY_PRESSED: "keyPressed", KEY_TYPED: "keyTyped", KEY_RELEASED: "keyReleased" } as const;

/** The mouse has been used over a component. */
export interface MouseEvent extends AWTEvent<(typeof MouseEvent)[keyof typeof MouseEvent]>, Modifiers {
  /** CSS pixels from the component's left edge. */
  readonly x: number;
  /** CSS pixels from the component's top edge. */
  readonly y: number;
  /** The button that changed: 1 left, 2 middle, 3 right, or 0 for none. */
  readonly button: number;
  /** For a click, how many there have been in quick succession. Otherwise 0. */
  readonly clickCount: number;
}
/** AWT's names for the values in a `MouseEvent`. */
export const MouseEvent = {
  MOUSE_PRESSED: "mousePressed",
  MOUSE_RELEASED: "mouseReleased",
  MOUSE_CLICKED: "mouseClicked",
  MOUSE_ENTERED: "mouseEntered",
  MOUSE_EXITED: "mouseExited",
  MOUSE_MOVED: "mouseMoved",
  MOUSE_DRAGGED: "mouseDragged",
} as const;

/** A component has gained or lost the focus. */
export interface FocusEvent extends AWTEvent<(typeof FocusEvent)[keyof typeof FocusEvent]> {}
/** AWT's names for the values in a `FocusEvent`. */
export const FocusEvent = { FOCUS_GAINED: "focusGained", FOCUS_LOST: "focusLost" } as const;

/** It has the component's new box, in CSS pixels from its offset parent. */
export interface ComponentEvent extends AWTEvent<(typeof ComponentEvent)[keyof typeof ComponentEvent]>, Dimension {
  readonly x: number;
  readonly y: number;
}
/** AWT's names for the values in a `ComponentEvent`. */
export const ComponentEvent = {
  COMPONENT_SHOWN: "componentShown",
  COMPONENT_HIDDEN: "componentHidden",
  COMPONENT_RESIZED: "componentResized",
  COMPONENT_MOVED: "componentMoved",
} as const;

/** A child has been added or removed. */
export interface ContainerEvent extends AWTEvent<(typeof ContainerEvent)[keyof typeof ContainerEvent]> {
  /** The child's name, or its `id` if it is a bare element. */
  readonly child: string;
}
/** AWT's names for the values in a `ContainerEvent`. */
export const ContainerEvent = { COMPONENT_ADDED: "componentAdded", COMPONENT_REMOVED: "componentRemoved" } as const;

/** A window has changed state, or the user asks to close it. */
export interface WindowEvent extends AWTEvent<(typeof WindowEvent)[keyof typeof WindowEvent]> {}
/** AWT's names for the values in a `WindowEvent`. */
export const WindowEvent = {
  WINDOW_OPENED: "windowOpened",
  WINDOW_CLOSING: "windowClosing",
  WINDOW_CLOSED: "windowClosed",
  WINDOW_ICONIFIED: "windowIconified",
  WINDOW_DEICONIFIED: "windowDeiconified",
  WINDOW_ACTIVATED: "windowActivated",
  WINDOW_DEACTIVATED: "windowDeactivated",
} as const;

/** The user opened a file. */
export interface FileEvent extends AWTEvent<"fileOpened"> {
  readonly name: string;
  /** The media type, or `""` if the browser does not know it. */
  readonly type: string;
  readonly bytes: Uint8Array;
}

export function stamp<const Id extends string>(id: Id, source: { readonly name: string }): AWTEvent<Id> {
  return { id, source: source.name, when: Date.now() };
}

export function itemEvent(source: { readonly name: string }, item: string, selected: boolean): ItemEvent {
  return { ...stamp("itemStateChanged", source), item, stateChange: selected ? "selected" : "deselected" };
}
