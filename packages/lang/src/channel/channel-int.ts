import { Channel } from "./channel.js";
import type {
  Any2AnyChannelInt,
  Any2OneChannelInt,
  ChannelDataStoreInt,
  One2AnyChannelInt,
  One2OneChannelInt,
} from "./int-types.js";

/** Makes one int channel, or an array of `n`, with or without a buffer. */
export interface ChannelIntFactory<C> {
  (buffer?: ChannelDataStoreInt): C;
  (n: number): C[];
  (buffer: ChannelDataStoreInt, n: number): C[];
}

type Buffered = ChannelDataStoreInt | undefined;

function overload<C>(one: (buffer: Buffered) => C, many: (n: number, buffer: Buffered) => C[]): ChannelIntFactory<C> {
  return ((first?: Buffered | number, n?: number): C | C[] => {
    if (typeof first === "number") return many(first, undefined);
    return n === undefined ? one(first) : many(n, first);
  }) as ChannelIntFactory<C>;
}

const createAny2One: ChannelIntFactory<Any2OneChannelInt> = overload(Channel.any2oneInt, Channel.any2oneIntArray);

/**
 * JCSP's older names for the int channel factories.
 * @deprecated Use `Channel.one2oneInt` and its kin.
 */
export const ChannelInt = {
  createOne2One: overload<One2OneChannelInt>(Channel.one2oneInt, Channel.one2oneIntArray),
  createAny2One,
  createOne2Any: overload<One2AnyChannelInt>(Channel.one2anyInt, Channel.one2anyIntArray),
  createAny2Any: overload<Any2AnyChannelInt>(Channel.any2anyInt, Channel.any2anyIntArray),
  any2oneArray: (...args: [n: number] | [buffer: ChannelDataStoreInt, n: number]): Any2OneChannelInt[] =>
    args.length === 1 ? Channel.any2oneIntArray(args[0]) : createAny2One(...args),
  getInputArray: Channel.getInputArray,
  getOutputArray: Channel.getOutputArray,
} as const;
