import * as lang from "@jcsp/lang";
import * as util from "@jcsp/util";
import { type ChannelSettings, channelBehaviour } from "tooling/suites/channel-behaviour";
import { describe } from "vitest";

function channelsWith(storeFor: (settings: ChannelSettings) => lang.ChannelDataStore<number> | undefined) {
  return async (settings: ChannelSettings) => {
    const { kind, int, immunity } = settings;
    const factory: typeof lang.Channel.one2oneInt | typeof lang.Channel.any2anyInt =
      lang.Channel[int ? `${kind}Int` : kind];
    const channel = factory(storeFor(settings), { immunity });
    return { input: channel.in(), output: channel.out() };
  };
}

describe("without a store", () => {
  channelBehaviour({ lang, buffers: [0], create: channelsWith(() => undefined) });
});

describe("with ZeroBuffer", () => {
  const create = channelsWith(({ int }) => (int ? new util.ZeroBufferInt() : new util.ZeroBuffer()));
  channelBehaviour({ lang, buffers: [0], create });
});

describe("with Buffer", () => {
  const create = channelsWith(({ int, buffer }) => (int ? new util.BufferInt(buffer) : new util.Buffer(buffer)));
  channelBehaviour({ lang, buffers: [0, 1, 3], create });
});

for (const name of ["InfiniteBuffer", "OverFlowingBuffer", "OverWritingBuffer", "OverWriteOldestBuffer"] as const) {
  describe(`with ${name}`, () => {
    const create = channelsWith(({ int }) => (int ? new util[`${name}Int`](64) : new util[name]<number>(64)));
    channelBehaviour({ lang, buffers: [Infinity], create });
  });
}

describe("symmetric", () => {
  const create = async ({ int, immunity }: ChannelSettings) => {
    const channel = lang.Channel[int ? "one2oneSymmetricInt" : "one2oneSymmetric"]({ immunity });
    return { input: channel.in(), output: channel.out() };
  };
  channelBehaviour({ lang, kinds: ["one2one"], buffers: [0], create });
});
