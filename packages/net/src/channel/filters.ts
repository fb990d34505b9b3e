import { describeValue } from "@jcsp/lang/extend";
import type { Link } from "../link/link.js";
import type { Node } from "../node/node.js";
import { decodeValue, encodeValue, type ValueContext } from "../values/codec.js";

/** Where a message is being encoded or decoded. */
export interface FilterContext {
  readonly node: Node;
  /** The link that it will leave by, or came by. */
  readonly link: Link;
}

export interface MessageContext extends FilterContext, ValueContext<MessageContext> {}

/** Turns an output's values into bytes. Throwing fails that write and no other. */
export interface FilterTx<in T = unknown> {
  /** The result must not change until the write has ended. */
  filterTX(value: T, context: FilterContext): Uint8Array;
}

/** Turns an input's bytes into values, one at a time and in order. Throwing fails that write and no other. */
export interface FilterRx<out T = unknown> {
  /** `bytes` is the filter's to keep. */
  filterRX(bytes: Uint8Array, context: FilterContext): T | Promise<T>;
}

class ObjectFilterTX implements FilterTx {
  filterTX(value: unknown, context: FilterContext): Uint8Array {
    return encodeValue(value, context as MessageContext);
  }
}

class ObjectFilterRX<T = unknown> implements FilterRx<T> {
  filterRX(bytes: Uint8Array, context: FilterContext): T {
    return decodeValue(bytes, context as MessageContext) as T;
  }
}

class RawFilterTX implements FilterTx<Uint8Array> {
  filterTX(value: Uint8Array): Uint8Array {
    if (value instanceof Uint8Array) return value;
    throw new TypeError(`the raw filter sends a Uint8Array, not ${describeValue(value)}`);
  }
}

class RawFilterRX implements FilterRx<Uint8Array> {
  filterRX(bytes: Uint8Array): Uint8Array {
    return bytes;
  }
}

/** The default filter: any value that can arrive equal, as MessagePack. */
export const ObjectNetworkMessageFilter: {
  readonly FilterTX: new () => FilterTx;
  readonly FilterRX: new <T = unknown>() => FilterRx<T>;
} = { FilterTX: ObjectFilterTX, FilterRX: ObjectFilterRX };

/** Passes bytes unchanged. It is the one to use with Java's filter of the same name. */
export const RawNetworkMessageFilter: {
  readonly FilterTX: new () => FilterTx<Uint8Array>;
  readonly FilterRX: new () => FilterRx<Uint8Array>;
} = { FilterTX: RawFilterTX, FilterRX: RawFilterRX };
