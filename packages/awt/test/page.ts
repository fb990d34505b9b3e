// Runs in the browser, and gives the tests their globals.
import * as awt from "@jcsp/awt";
import * as lang from "@jcsp/lang";

let heard: unknown[] = [];

const rig = {
  /** A channel whose values are recorded. */
  record() {
    const channel = lang.Channel.any2one<unknown>();
    void (async () => {
      for await (const value of channel.in()) heard.push(value);
    })().catch((error) => heard.push(error.name));
    return channel.out();
  },
  note: (value: unknown) => void heard.push(value),
  heard: () => heard,
  forget(count: number) {
    heard = heard.slice(count);
  },
  configure: lang.Channel.one2one<never>(),
  /** The configure channel and a recorded event channel. */
  ends: () => [rig.configure.in(), rig.record()] as const,
  /** Shows a component, unless it has a place of its own, and runs it. How it ends is recorded. */
  start<T extends { element: Element; run(options?: lang.WaitOptions): Promise<void> }>(component: T, place = true) {
    if (place) document.body.append(component.element);
    component.run().then(
      () => rig.note("ended"),
      (error) => rig.note(`${error.code ?? error.name}: ${error.message}`),
    );
    return component;
  },
  /** Resolves once the last message has been applied. */
  async send(...messages: unknown[]) {
    for (const message of messages) await rig.configure.out().write(message as never);
    await rig.turn();
  },
  turn: () => new Promise((resolve) => setTimeout(resolve)),
  frame: () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))),
  thrown: (action: () => unknown) => {
    try {
      return `returned ${String(action())}`;
    } catch (error) {
      return String(error).replace(/(Active\w+?|Menu\w*?)\d+/g, "$1");
    }
  },
};

Object.assign(globalThis, { awt, lang, rig });

export type Rig = typeof rig;
