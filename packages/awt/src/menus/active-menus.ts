import type { ChannelInput, ChannelOutput, WaitOptions } from "@jcsp/lang";
import { COUNT, FLAG, listOf, splitChannels, TEXT, type WithChannels } from "../channels/arguments.js";
import { type ConfigureMessage, extend, type Protocol, setting } from "../channels/protocol.js";
import { type Source, Wiring } from "../channels/wiring.js";
import type { ActionEvent, ItemEvent } from "../events/events.js";
import { Menu } from "./menu.js";
import { CheckboxMenuItem, MenuItem } from "./menu-item.js";
import { MenuShortcut, SHORTCUT, type ShortcutData } from "./shortcut.js";

/** What a configure message can set on a menu item. */
export interface MenuItemSettings {
  readonly label: string;
  readonly enabled: boolean;
  readonly shortcut: MenuShortcut | ShortcutData | null;
  readonly actionCommand: string;
}

/** A string is the label, and a boolean enables. */
export type MenuItemMessage = string | boolean | MenuShortcut | ConfigureMessage<ActiveMenuItem, MenuItemSettings>;

/** A string is the label, and a boolean enables. The state is `{ checked }`. */
export type CheckboxMenuItemMessage =
  | string
  | boolean
  | MenuShortcut
  | ConfigureMessage<ActiveCheckboxMenuItem, MenuItemSettings & { readonly checked: boolean }>;

/** A string is the label, a boolean enables, and a number inserts a separator there. `items` replaces the items. */
export type MenuMessage =
  | string
  | boolean
  | number
  | MenuShortcut
  | ConfigureMessage<ActiveMenu, MenuItemSettings & { readonly items: readonly string[]; readonly separator: number }>;

/** The process side of the three active menu classes. */
export interface MenuProcess<Message> extends Disposable {
  /**
   * Serves the channels, as `Component.run` does.
   *
   * On abort: removes its listeners, leaves the channels open, and rejects with the signal's reason.
   */
  run(options?: WaitOptions): Promise<void>;
  /** Ends it, running or not, and leaves its channels open. */
  stop(): void;
  /** Not allowed while it is running. */
  setConfigureChannel(configure: ChannelInput<Message> | null): void;
  /** Adds a channel for whole `ActionEvent`s. */
  addActionEventChannel(event: ChannelOutput<ActionEvent> | null): void;
  /** How many events have been lost because too many were unread. */
  getDroppedEventCount(): number;
}

function itemProtocol(item: MenuItem): Protocol {
  return {
    translate: (message) => (message instanceof MenuShortcut ? { shortcut: message } : message),
    bare: { string: "label", boolean: "enabled" },
    settings: {
      label: setting(TEXT, (label) => item.setLabel(label)),
      enabled: setting(FLAG, (enabled) => item.setEnabled(enabled)),
      shortcut: setting(SHORTCUT, (given) =>
        item.setShortcut(
          given === null || given instanceof MenuShortcut ? given : new MenuShortcut(given.key, given.shift),
        ),
      ),
      actionCommand: setting(TEXT, (command) => item.setActionCommand(command)),
    },
  };
}

function actions(item: MenuItem): Source<ActionEvent> {
  return (emit, signal) => {
    item.addActionListener(emit);
    signal.addEventListener("abort", () => item.removeActionListener(emit));
  };
}

function commands(item: MenuItem): Source<string> {
  return (emit, signal) => actions(item)(({ actionCommand }) => emit(actionCommand), signal);
}

/** Each active class must extend its plain one, so the part they share is mixed in. */
function withChannels<Base extends MenuItem, Arguments extends unknown[]>(
  Plain: new (...args: Arguments) => Base,
): new <Message>(
  ...args: Arguments
) => Base & MenuProcess<Message> {
  class Active extends (Plain as unknown as typeof MenuItem) implements MenuProcess<unknown> {
    declare protocol: () => Protocol;
    readonly wiring: Wiring = new Wiring(this, () => this.protocol());

    run(options?: WaitOptions): Promise<void> {
      return this.wiring.run(options);
    }

    stop(): void {
      this.wiring.stop();
    }

    [Symbol.dispose](): void {
      this.stop();
    }

    setConfigureChannel(configure: ChannelInput<unknown> | null): void {
      this.wiring.setConfigure(configure);
    }

    addActionEventChannel(event: ChannelOutput<ActionEvent> | null): void {
      this.wiring.connect(event, actions(this));
    }

    getDroppedEventCount(): number {
      return this.wiring.dropped;
    }
  }
  return Active as never;
}

const ItemBase: new <Message>(label?: string, shortcut?: MenuShortcut | null) => MenuItem & MenuProcess<Message> =
  withChannels(MenuItem);
const CheckboxBase: new <Message>(label?: string, state?: boolean) => CheckboxMenuItem & MenuProcess<Message> =
  withChannels(CheckboxMenuItem);
const MenuBase: new <Message>(label?: string) => Menu & MenuProcess<Message> = withChannels(Menu);

/** A `MenuItem` that sends its action command, by default its label, when it is chosen. */
export class ActiveMenuItem extends ItemBase<MenuItemMessage> {
  /** @internal */ declare readonly wiring: Wiring;

  constructor(...args: WithChannels<MenuItemMessage, string, [label?: string, shortcut?: MenuShortcut | null]>) {
    const [{ configure, event }, label, shortcut] = splitChannels(args);
    super(label, shortcut);
    this.setConfigureChannel(configure);
    this.wiring.connect(event, commands(this));
  }

  /** @internal */
  protocol(): Protocol {
    return itemProtocol(this);
  }
}

/** A `CheckboxMenuItem` that sends an `ItemEvent` when the user changes it. */
export class ActiveCheckboxMenuItem extends CheckboxBase<CheckboxMenuItemMessage> {
  /** @internal */ declare readonly wiring: Wiring;

  constructor(...args: WithChannels<CheckboxMenuItemMessage, ItemEvent, [label?: string, state?: boolean]>) {
    const [{ configure, event }, label, state] = splitChannels(args);
    super(label, state);
    this.setConfigureChannel(configure);
    this.wiring.connect(event, (emit, signal) => {
      this.addItemListener(emit);
      signal.addEventListener("abort", () => this.removeItemListener(emit));
    });
  }

  /** @internal */
  protocol(): Protocol {
    return extend(itemProtocol(this), {}, { checked: setting(FLAG, (checked) => this.setState(checked)) });
  }
}

/** A `Menu` that sends the action command of each item chosen in it that has no action listener or channel of its own. */
export class ActiveMenu extends MenuBase<MenuMessage> {
  /** @internal */ declare readonly wiring: Wiring;

  /** `tearOff` is accepted and ignored, as it is on most of Java's platforms. */
  constructor(...args: WithChannels<MenuMessage, string, [label?: string, tearOff?: boolean]>) {
    const [{ configure, event }, label] = splitChannels(args);
    super(label);
    this.setConfigureChannel(configure);
    this.wiring.connect(event, commands(this));
  }

  /** @internal */
  protocol(): Protocol {
    const settings = {
      items: setting(listOf(TEXT), (labels) => {
        this.removeAll();
        for (const label of labels) this.add(label);
      }),
      separator: setting(COUNT, (index) => this.insertSeparator(index)),
    };
    return extend(itemProtocol(this), { number: "separator" }, settings);
  }
}
