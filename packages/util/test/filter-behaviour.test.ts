import * as lang from "@jcsp/lang";
import { Buffer, FilteredChannelEnd } from "@jcsp/util";
import { channelBehaviour } from "tooling/suites/channel-behaviour";

channelBehaviour({
  lang,
  buffers: [0, 2],
  ints: [false],
  async create({ kind, buffer, immunity }) {
    const channel = lang.Channel[kind as "one2one"](new Buffer<unknown>(buffer), { immunity });
    return {
      input: FilteredChannelEnd.createFiltered(channel.in(), (value) => value),
      output: FilteredChannelEnd.createFiltered(channel.out(), (value) => value),
    };
  },
});
