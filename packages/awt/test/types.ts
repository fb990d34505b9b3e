// Compiled by a test, and never run.
import * as awt from "@jcsp/awt";
import { Channel, type CSProcess } from "@jcsp/lang";

const input = <T>() => Channel.one2one<T>().in();
const output = <T>() => Channel.one2one<T>().out();

const button = new awt.ActiveButton(input<string | boolean>(), output<string>(), "Go");
const item = new awt.ActiveCheckboxMenuItem(input<{ checked: boolean }>(), output<awt.ItemEvent>(), "Wrap", true);
export const processes: CSProcess[] = [button, item, new awt.ActiveClosingFrame("App")];
export const plain: awt.CheckboxMenuItem = item;
new awt.ActiveLabel("Name").setLabelFor(button);
new awt.ActiveDialog(new awt.ActiveFrame(), "Sure?", true).add(button).setLabel("Yes");
new awt.ActiveCanvas().setGraphicsChannels(input<awt.GraphicsProtocol>(), output<awt.CanvasDimension>());

const configure = output<awt.CheckboxMenuItemMessage>();
await configure.write(new awt.MenuShortcut("w"));
await configure.write((given) => given.setState(!given.getState()));
// @ts-expect-error A number means nothing to a menu item.
await configure.write(3);
// @ts-expect-error The setting is called `checked`.
await configure.write({ state: true });
// @ts-expect-error The callback is for another class.
await configure.write((given: awt.ActiveButton) => given.getLabel());
// @ts-expect-error A button takes no numbers.
new awt.ActiveButton(input<number>(), null);
// @ts-expect-error A button has no state.
button.setConfigureChannel(input<{ checked: boolean }>());
// @ts-expect-error A menu item takes no numbers.
item.setConfigureChannel(input<number>());
// @ts-expect-error A button sends strings.
new awt.ActiveButton(null, output<number>());
// @ts-expect-error The ends are the wrong way round.
new awt.ActiveButton(output<string>(), input<string>());
// @ts-expect-error A rectangle has four numbers.
awt.GraphicsCommand.FillRect(0, 0, 10);
