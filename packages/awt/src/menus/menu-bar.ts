import { create } from "../page/dom.js";
import { ItemList } from "./item-list.js";
import { Menu } from "./menu.js";
import { MenuComponent, type MenuItem } from "./menu-item.js";
import { Navigation } from "./navigation.js";
import { MenuShortcut } from "./shortcut.js";

const bars = new WeakMap<Element, MenuBar>();

/** A row of menus. Give it to a frame, or put its element anywhere. */
export class MenuBar extends MenuComponent {
  /** @internal */ readonly items: ItemList<Menu> = new ItemList(this, this.element);
  /** @internal */ readonly navigation: Navigation = new Navigation(this);
  #helpMenu: Menu | null = null;

  constructor() {
    super(create("div", "menu-bar", { role: "menubar" }));
    bars.set(this.element, this);
    // One listener serves every bar, however often it is added, and keeps none of them alive.
    document.addEventListener("keydown", onShortcut);
  }

  /** Adds a menu, before the help menu if there is one, and returns it. */
  add<Added extends Menu>(menu: Added): Added {
    if (!(menu instanceof Menu)) throw new TypeError(`${this.name} holds only menus`);
    this.remove(menu);
    this.items.insert(menu, this.getMenuCount() - (this.#helpMenu ? 1 : 0));
    this.navigation.keepTabStop();
    return menu;
  }

  remove(menu: Menu | number): void {
    this.items.remove(menu);
    if (this.#helpMenu?.parent !== this) this.#helpMenu = null;
    this.navigation.keepTabStop();
  }

  getMenu(index: number): Menu {
    return this.items.at(index);
  }

  getMenuCount(): number {
    return this.items.all.length;
  }

  getHelpMenu(): Menu | null {
    return this.#helpMenu;
  }

  /** The menu that stays last. It replaces the previous one. */
  setHelpMenu(menu: Menu | null): void {
    if (this.#helpMenu) this.remove(this.#helpMenu);
    this.#helpMenu = menu && this.add(menu);
  }

  /** The shortcuts of all its items, at any depth. */
  shortcuts(): MenuShortcut[] {
    return descendants(this).flatMap((item) => item.getShortcut() ?? []);
  }

  getShortcutMenuItem(shortcut: MenuShortcut): MenuItem | null {
    return descendants(this).find((item) => shortcut.equals(item.getShortcut())) ?? null;
  }

  deleteShortcut(shortcut: MenuShortcut): void {
    for (const item of descendants(this)) if (shortcut.equals(item.getShortcut())) item.deleteShortcut();
  }

  override paramString(): string {
    return this.items.all.map((menu) => menu.getLabel()).join(",");
  }
}

function descendants(holder: Menu | MenuBar): MenuItem[] {
  return holder.items.all.flatMap((item) => (item instanceof Menu ? [item, ...descendants(item)] : [item]));
}

/** Inside a window, a shortcut goes to that window's bar or to one that is in no window. Elsewhere any bar will do. */
function onShortcut(event: KeyboardEvent): void {
  const meanings = event.defaultPrevented ? [] : MenuShortcut.meantBy(event);
  if (meanings.length === 0) return;
  const target = event.composedPath().find((node) => node instanceof Element) ?? document.body;
  const root = target.getRootNode() as Document | ShadowRoot;
  const focused = target.closest(".jcsp-surface");
  const modal = root.querySelector(":modal");
  const reachable = Array.from(root.querySelectorAll(".jcsp-menu-bar")).filter(
    (bar) =>
      bar.getClientRects().length > 0 && !bar.closest("[inert], [aria-disabled]") && (modal?.contains(bar) ?? true),
  );
  const inOwnWindow = reachable.filter((bar) => focused && bar.closest(".jcsp-surface") === focused);
  const others = reachable.filter((bar) => !focused || !bar.closest(".jcsp-surface"));
  for (const bar of [...inOwnWindow, ...others].flatMap((element) => bars.get(element) ?? [])) {
    const bound = meanings.flatMap((meant) => descendants(bar).filter((item) => meant.equals(item.getShortcut())));
    if (bound.length === 0) continue;
    // A disabled Save must not fall through to the browser's.
    event.preventDefault();
    const item = bound.find((candidate) => candidate.isAvailable);
    if (item) bar.navigation.activate(item);
    return;
  }
}
