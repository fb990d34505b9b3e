import * as lang from "@jcsp/lang";
import { NetChannel } from "@jcsp/net";
import { channelBehaviour } from "tooling/suites/channel-behaviour";
import { settler, type Transport } from "../support/transport.js";

/** The local ends' behaviour suite, with a link between writer and reader. */
export function channelSuite(transport: Transport, narrowed = {}) {
  channelBehaviour({
    lang,
    ...narrowed,
    async create({ kind, buffer, int, immunity }) {
      const start = transport.network();
      const [reader, writer] = [await start(), await start()];
      const suffix = int ? "Int" : "";
      const input = NetChannel[`net2${kind.slice(4)}${suffix}`]({ node: reader, buffer, immunity });
      const output = await NetChannel[`${kind.slice(0, 3)}2net${suffix}`](input.getLocation(), {
        node: writer,
        immunity,
      });
      return { input, output, settle: await settler(writer, reader) };
    },
  });
}
