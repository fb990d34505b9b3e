import { IllegalStateException } from "@jcsp/lang";
import { STYLESHEET } from "./stylesheet.js";

let sheet: CSSStyleSheet | undefined;
let serial = 0;

/**
 * Adds the default stylesheet to a shadow root. The document gets it when the first component is made. It is a
 * constructed sheet, which a strict content security policy allows.
 */
export function installStyles(root: Document | ShadowRoot): void {
  if (sheet === undefined) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLESHEET);
  }
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [sheet, ...root.adoptedStyleSheets];
}

/** Makes an element of class `jcsp-${part}`. A child that is a string becomes text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  part: string,
  attributes: Readonly<Record<string, string>> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  if (typeof document === "undefined") {
    throw new IllegalStateException("A component needs a page: make it in the browser, and reach it by channels");
  }
  installStyles(document);
  const element = document.createElement(tag);
  element.className = `jcsp-${part}`;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function setAttribute(element: Element, name: string, value: string | null): void {
  if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** The element's id, which is made up if it has none. */
export function idOf(element: Element): string {
  element.id ||= `jcsp-${++serial}`;
  return element.id;
}

/** A component's name until it is given one, such as `ActiveButton7`. */
export function defaultName(component: object): string {
  return `${component.constructor.name}${++serial}`;
}
