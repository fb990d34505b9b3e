import * as lang from "@jcsp/lang";
import { MobileChannelInput, MobileChannelOutput } from "@jcsp/net/mobile";
import { channelBehaviour } from "tooling/suites/channel-behaviour";
import { describe } from "vitest";
import { settler } from "../support/transport.js";
import { memoryNodes, send } from "./support.js";

describe.each(["new", "moved"])("%s mobile ends", (state) => {
  channelBehaviour({
    lang,
    kinds: state === "new" ? ["one2one"] : ["one2one", "any2one"],
    buffers: state === "new" ? [1] : [0, 3],
    ints: [false],
    async create({ kind, buffer, immunity }) {
      const [a, b, c] = (await memoryNodes(3)).nodes;
      let input = new MobileChannelInput({ node: a, buffer, immunity });
      let output = new MobileChannelOutput(input.getLocation(), { node: b, immunity, shared: kind === "any2one" });
      if (state === "new") return { input, output, settle: await settler(b, a) };
      input = await send(input, a, c);
      output = await send(output, b, a);
      await b.shutdown();
      return { input, output, settle: await settler(a, c) };
    },
  });
});
